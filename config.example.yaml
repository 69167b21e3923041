# Copy this file to kaossync.yaml at the root of a workspace, and keep what you
# change: every value here is the default. Paths are relative to this file.

model:
  # The domain models, one JSON file a level.
  dir: model

goals:
  # The goal model. It need not exist.
  file: goals.json

rodin:
  # The Rodin project.
  dir: rodin
  enabled: true
  # Derive a model for what Rodin's Refine and Extend make, with no command.
  auto_adopt: true
  # Files to leave alone, such as backup copies: ["*_old.bum", "Copy of *"].
  ignore: []

bsystem:
  # The B System text, for Atelier B.
  dir: bsystem
  enabled: true
  # Carry events between Rodin and B text. auto is as at the last sync, and on in a new workspace.
  events: auto

translation:
  # Type a relation r through a constant T_r. With false, r is typed directly.
  type_constants: true

sync:
  # An element deleted in Rodin or in the B text is a "conflict" for you to
  # resolve. With "propagate" it is deleted from the model too.
  deletions: conflict
  # How many syncs "kaossync undo" can take back.
  history: 20

watch:
  # The quiet time after a save before a sync starts. On Windows the default is 200ms; keep that.
  settle: 20ms
  # How often to look for changes that sent no event, as on a network share.
  poll_interval: 2s
  # Only poll, and do without file system events.
  poll: false
  # Give a desktop notice when something newly needs you, or Rodin needs a refresh.
  notify: false

log:
  # "text" or "json".
  format: text
  # "debug", "info", "warn" or "error".
  level: info
