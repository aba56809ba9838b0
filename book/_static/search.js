/* The search page. Sphinx's own finds only whole pages; we keep its stemmer and its highlighter. */
document.addEventListener("DOMContentLoaded", () => {
  const query = new URLSearchParams(location.search).get("q") ?? "";
  const stemmer = new Stemmer();
  const stems = new Map();
  /** One form for a word's endings, and for its British and American spellings. */
  const stem = (word) => {
    if (!stems.has(word)) {
      const spelt = word.toLowerCase().replace(/(?<=...)([iy])s(?=e|ing|ation)/, "$1z")
        .replace(/(?<=...)our/, "or").replace(/(?<=..)tre(?=s?$)/, "ter").replace(/gramme/, "gram");
      stems.set(word, stemmer.stemWord(spelt));
    }
    return stems.get(word);
  };
  const WORD = /([\p{L}\p{N}]+)/u;
  const words = (text) => text.split(WORD).filter((_, index) => index % 2);
  const typed = words(query);
  const telling = typed.filter((word) => !stopwords.includes(word.toLowerCase()));
  const wanted = (telling.length ? telling : typed).map(stem);
  const isWanted = (word) => wanted.includes(stem(word));

  function score({ page, title, text, kind }) {
    if (query.includes("_") && title === query.trim()) return 100;
    const [inPage, inTitle, inText] = [page, title, text].map((each) => words(each).map(stem));
    let total = 0;
    for (const term of wanted) {
      const count = inText.filter((each) => each === term).length;
      if (!count && !inTitle.includes(term)) return 0;
      total += Math.log1p(count) + inPage.includes(term);
      if (inTitle.includes(term)) total += { page: 8, section: 3, term: 2 }[kind] + 1 / inTitle.length;
    }
    const phrase = ` ${typed.map(stem).join(" ")} `;
    return total + (typed.length > 1) * 2 * ` ${inTitle.join(" ")} . ${inText.join(" ")} `.includes(phrase);
  }

  const element = (tag, ...children) => {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  };
  const marked = (text) => text.split(WORD).map((piece, index) => (index % 2 && isWanted(piece) ? element("mark", piece) : piece));

  function result({ url, page, title, text, kind }) {
    const pieces = text.split(WORD);
    const first = pieces.findIndex((piece, index) => index % 2 && isWanted(piece));
    const [from, to] = [Math.max(first - 20, 0), Math.max(first, 20) + 40];
    const excerpt = `${from ? "… " : ""}${pieces.slice(from, to).join("")}${to < pieces.length ? " …" : ""}`;
    const link = element("a", ...marked(title));
    const found = new Set(words(`${title} ${text}`.toLowerCase()).filter(isWanted));
    link.href = url.replace("#", `?highlight=${encodeURIComponent([...found].join(" "))}#`);
    return element("li", link, element("small", kind === "page" ? "" : ` in ${page}`), element("p", ...marked(excerpt)));
  }

  for (const box of document.querySelectorAll("input[name=q]")) box.value = query;
  if (!wanted.length) return;
  const hits = sixdmaSections.map((each) => [score(each), each]).filter(([points]) => points);
  const list = element("ul", ...hits.sort((a, b) => b[0] - a[0]).map(([, each]) => result(each)));
  list.className = "search";
  const summary = hits.length ? `Places found: ${hits.length}.` : "No section holds all of these words.";
  document.getElementById("search-results").append(element("p", summary), list);
});
