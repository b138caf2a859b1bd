packages:
  - packages/*
  - apps/*
  - tooling
  - examples/starter-module

# The starter gives plain version ranges, so that a copy of it installs anywhere.
linkWorkspacePackages: true
updateNotifier: false
ignoredBuiltDependencies:
  - esbuild
  - "@photostructure/sqlite"
peerDependencyRules:
  allowedVersions:
    typescript: "7"
