# Build with `desim book`, which stages this folder with the chapters and the page's scripts.
title: Discrete-event simulation, a workbook
author: the desim developers
copyright: "2026"
only_build_toc_files: true

execute:
  execute_notebooks: "off" # the chapters are committed with their outputs

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

sphinx:
  config:
    # Listed in full to leave out Thebe, which puts a broken script and an outside address in pages.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
    html_favicon: images/icon.svg
    autodoc_member_order: bysource
    autodoc_typehints: none
    default_role: code
    myst_heading_anchors: 3
    napoleon_use_ivar: true
    html_static_path: [assets]
    html_css_files: [desim/page.css, desim/work.css, desim/scene.css]
    html_js_files: [[desim/page.js, { type: module }]]
    mathjax_path: desim/mathjax/tex-svg-full.js
    mathjax3_config: { options: { enableMenu: false } } # the menu's options would fetch scripts
    nb_ipywidgets_js: {}
    html_theme_options:
      use_download_button: true
      home_page_in_toc: true
      search_bar_text: Search this book
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
