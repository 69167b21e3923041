package formula

// Tag returns Rodin's name for op.
func Tag(op Op) string { return operators[op].tag }
