title: Six-dimensional movable antennas
author: The 6DMA book authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, .venv, ".*", build, dist, sixdma_core, tests, "**.ipynb_checkpoints", "**/my_work"]

# The public address, as https://HOST/OWNER/NAME. On GitHub the build finds it by itself.
repository:
  url: ""
  branch: main

execute:
  execute_notebooks: cache
  timeout: 900
  stderr_output: warn

parse:
  myst_enable_extensions: [dollarmath]

sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx-mathjax-offline]
  local_extensions:
    tools.book_extension: .
    tools.launch.buttons: .
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    default_role: code
    html_context: {default_mode: auto}
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    math_numfig: false
    myst_heading_anchors: 2
    napoleon_attr_annotations: false
    napoleon_use_ivar: true
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_render_markdown_format: myst
