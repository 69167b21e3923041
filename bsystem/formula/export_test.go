package formula

// Tag returns Rodin's name for op.
func Tag(op Op) string { return operators[op].tag }

// WriteBWithTypes is WriteB's second try, which has the type of every node.
func WriteBWithTypes(n *Node, names BNames) string {
	w := &bWriter{names: names, root: unshared(n)}
	w.types, _ = NodeTypes(w.root, names)
	t := w.term(w.root)
	if t.isConnective() {
		t = t.bracketed(1)
	}
	return t.String()
}
