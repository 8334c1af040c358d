- id: sufflex-dups
  name: sufflex dups
  description: Fail if the staged lines are a copy of other code in the project.
  entry: sufflex dups --staged --format lines
  language: python
  pass_filenames: false
  types: [text]
  stages: [pre-commit, pre-merge-commit, manual]
  minimum_pre_commit_version: 3.2.0

- id: sufflex-dups-files
  name: sufflex dups, in whole files
  description: Fail if any code in the given files has a copy in the project.
  entry: sufflex dups --format lines
  # The names of the files follow, so this stays last if you give arguments of your own.
  args: [--changed]
  language: python
  require_serial: true
  types: [text]
