package jsonsyntax

// assembly collects the pieces of one container.
type assembly struct {
	layout
	w     *writer
	draft *Draft
	// at is the container's setting, with the indentation of the line reached so far.
	at setting
	// neighbour is the member that a new one in an array imitates.
	neighbour *Value
	// namesake finds the member that a new one in an object imitates.
	namesake func(key string) *Value
}

func (w *writer) newAssembly(d *Draft, s style, at setting) *assembly {
	a := &assembly{w: w, draft: d, at: at, layout: layout{style: s, pieces: make([]piece, 0, len(d.Items))}}
	a.namesake = at.like.Member
	if at.like != nil && len(at.like.Items) > smallObject {
		a.namesake = at.like.Index()
	}
	if at.like != nil && d.Kind == Array {
		a.neighbour = &at.like.Items[0]
	}
	return a
}

func (a *assembly) nextSpace() string {
	if len(a.pieces) == 0 {
		return a.first
	}
	return a.separator
}

// add appends a member that is new, or that comes from another container.
func (a *assembly) add(item *Draft) {
	if a.w.vanishes(item) {
		return
	}
	var p piece
	if item.From != nil {
		p = a.w.cut(item.From.parent).pieces[item.From.index]
	}
	p.lead = respace(p.lead, a.nextSpace())
	a.place(item, p)
}

// place appends a member with its trivia; p has the body of item.From.
func (a *assembly) place(item *Draft, p piece) {
	a.at.indent = indentAfter(p.lead, a.at.indent)
	if item.Kind != 0 || item.Key != item.From.Key {
		key, like := "", a.neighbour
		if a.draft.Kind == Object {
			key, like = a.key(item), a.namesake(item.Key)
		}
		flat := !breaksLine(a.first) && !breaksLine(a.separator)
		p.body = key + a.w.value(item, setting{indent: a.at.indent, used: width(key), flat: flat, like: like})
	}
	if item.From != nil && item.From.parent == a.draft.From {
		a.neighbour = item.From
	}
	a.pieces = append(a.pieces, p)
}

// key spells a member up to its value.
func (a *assembly) key(item *Draft) string {
	file, from := a.w.file, item.From
	switch {
	case from == nil:
		return file.quote(item.Key) + a.w.colon
	case from.Key != item.Key:
		return file.quote(item.Key) + file.text[from.keyEnd:from.start]
	}
	return file.text[from.keyStart:from.start]
}

// removeRun passes over the removed members just before the one at end, and
// keeps their comments. It returns the line start that they leave free, if any.
func (a *assembly) removeRun(old *layout, kept []bool, end int) (lineStart string) {
	start := end
	for start > 0 && !kept[start-1] {
		start--
	}
	for i := start; i < end; i++ {
		a.addRemarks(a.w.straysOfMember(nil, &a.draft.From.Items[i], old.pieces[i]))
		if space := leadingSpace(old.pieces[i].lead); breaksLine(space) {
			lineStart = space
		}
	}
	return lineStart
}

func (a *assembly) addRemarks(comments []string) {
	for _, comment := range comments {
		a.pieces = append(a.pieces, piece{lead: a.nextSpace(), trail: comment, remark: true})
	}
}
