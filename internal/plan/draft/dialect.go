package draft

import (
	"sync"

	"kaossync/bsystem/formula"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Dialect is a model as one target can say it.
type Dialect struct {
	Target target.Target
	Model  *forward.Level

	spelt spellings
}

// spellings spares spelling a model's entities again for each target and round.
type spellings func() map[*meaning.Entity]trace.State

func spellingsOf(model *forward.Level) spellings {
	return sync.OnceValue(func() map[*meaning.Entity]trace.State {
		states := make(map[*meaning.Entity]trace.State, len(model.Entities))
		for _, e := range model.Entities {
			values := e.Normal().Values()
			states[e] = values.State()
		}
		return states
	})
}

// Side returns the target's side.
func (d Dialect) Side() trace.Side { return d.Target.Side() }

// StateOf returns the state of one of the model's entities, which may be nil, as the target would keep it.
func (d Dialect) StateOf(e *meaning.Entity) trace.State {
	if e == nil {
		return trace.State{}
	}
	if e.Comment != d.Target.Comment(e.Comment) {
		values := d.AsKept(e).Values()
		return values.State()
	}
	return d.spelt()[e]
}

// AsKept returns the normal form of an entity, which may be nil, with what the target keeps of its comment.
func (d Dialect) AsKept(e *meaning.Entity) *meaning.Entity {
	if e == nil {
		return nil
	}
	if comment := d.Target.Comment(e.Comment); comment != e.Comment {
		return e.Normal().With(meaning.FieldComment, &meaning.Entity{Comment: comment})
	}
	return e.Normal()
}

// Same reports whether the target says in a field what the model does, as far as it can.
func (d Dialect) Same(f meaning.Field, model, inTarget *meaning.Entity) bool {
	if meaning.SameField(f, model, inTarget) {
		return true
	}
	node, read := model.Node(f), inTarget.Node(f)
	if node == nil || read == nil {
		return false
	}
	if node.Op.Category() == formula.Expression {
		node, read = formula.New(formula.Equal, node, node), formula.New(formula.Equal, read, read)
	}
	return formula.Same(d.Target.ReadBack(node, d.Model), read)
}

// IsBuiltIn reports whether an entity is a plain carrier set that the target has without declaring it.
func (d Dialect) IsBuiltIn(e *meaning.Entity) bool {
	return e.Sort == meaning.CarrierSet && e.Members == nil && d.Target.IsBuiltIn(e.Name)
}
