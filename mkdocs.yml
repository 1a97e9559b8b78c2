site_name: zoneframe
site_description: Redraw police patrol zones.
use_directory_urls: false
theme:
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions: [tables, pymdownx.superfences, {toc: {permalink: true}}]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            show_source: false
            show_root_heading: true
            members_order: source
            filters: ["!^_"]
            show_signature_annotations: true
nav:
  - index.md
  - Guides:
      - guides/rebalance-zones.md
      - guides/decide-on-units.md
      - guides/draw-beats.md
      - guides/check-the-model.md
      - guides/take-it-to-a-meeting.md
      - guides/see-whether-it-worked.md
      - guides/write-a-plugin.md
      - guides/publish-a-plugin.md
  - Concepts:
      - concepts/glossary.md
      - concepts/queue.md
      - concepts/calibration.md
      - concepts/forecasts.md
      - concepts/staffing.md
      - concepts/goals.md
      - concepts/searches.md
      - concepts/beats.md
      - concepts/method.md
      - concepts/limits.md
  - Reference:
      - reference/study-file.md
      - reference/commands.md
      - reference/input-files.md
      - reference/dispatch-logs.md
      - reference/outputs.md
      - reference/serve.md
      - reference/checks.md
      - reference/python.md
      - reference/plugins.md
      - reference/api.md
  - benchmarks.md
  - architecture.md
