package terminal

// What the commands and the daemon both say after a write to a file that Rodin may have loaded.
const (
	RefreshAdvice          = "Rodin needs a refresh (F5 on the project)"
	AutomaticRefreshAdvice = `unless "Refresh using native hooks or polling" is on in its Preferences > General > Workspace`
)
