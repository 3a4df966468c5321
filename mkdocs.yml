site_name: crp
site_description: Crane plans for container yards, in few seconds and few relocations
exclude_docs: pictures/draw.py

theme:
  name: material
  # The site then loads nothing from other hosts, and opens from a folder.
  font: false
  features: [content.code.copy, navigation.sections]
use_directory_urls: false

nav:
  - Start: index.md
  - Tutorials:
      - tutorial-terminal.md
      - tutorial-research.md
  - Yards:
      - yards.md
      - machines.md
      - exports.md
      - logs.md
      - backtest.md
      - live.md
  - Bays:
      - guide.md
      - batches.md
      - own-method.md
  - Reference:
      - api.md
      - command-line.md
      - formats.md
      - messages.md
      - glossary.md
  - How it works:
      - yard-search.md
      - stacking.md
      - algorithms.md
      - proofs.md
      - sorting-and-advice.md
      - estimate.md
      - architecture.md
  - Results:
      - benchmarks.md
      - study.md

validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: google
            filters: ["!^_"]
            members_order: source
            separate_signature: true
            show_bases: false
            show_source: false
