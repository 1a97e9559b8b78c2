site_name: zoneframe
site_description: Redraw police patrol zones.
use_directory_urls: false
exclude_docs: "*.py"
hooks: [docs/reference/generate.py]
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions: [tables, pymdownx.superfences, {toc: {permalink: true}}]
validation: {anchors: warn, omitted_files: warn, unrecognized_links: warn}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_source: false
            show_root_heading: true
            members_order: source
            filters: ["!^_"]
            separate_signature: false
            show_signature_annotations: true
nav:
  - index.md
  - Tutorials: [tutorials/analyst.md, tutorials/researcher.md, tutorials/publisher.md]
  - Data: [init.md, data.md, dispatch-logs.md, travel.md, covariates.md]
  - Model and search: [forecasts.md, evaluators.md, goals.md, searches.md]
  - Results: [outputs.md, report.md, serve.md, validate.md, compare.md]
  - Reference: [reference/study-file.md, reference/commands.md, python.md, reference/api.md, plugins.md]
  - About: [method.md, benchmarks.md, limits.md, architecture.md]
