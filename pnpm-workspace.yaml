packages:
  - packages/*
  - apps/*
  - tooling

updateNotifier: false
ignoredBuiltDependencies:
  - esbuild
peerDependencyRules:
  allowedVersions:
    typescript: "7"
