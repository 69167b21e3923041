package examples

// handiworkOf returns an example's hand-written parts, by level.
func handiworkOf(name string) map[string]handiwork {
	if name != "ertms" {
		return nil
	}
	const connected = "tr ∈ connectedTrain∼[{TRUE}]"
	move := []string{
		"front(tr) ≔ front(tr) + len",
		// U+E103 is Rodin's override.
		"rear ≔ {TRUE ↦ rear \ue103 {tr ↦ rear(tr) + len}, FALSE ↦ rear}(bool(tr ∈ dom(rear)))",
	}
	return map[string]handiwork{
		"ertms_etcs_case_study": {events: []eventBody{{
			label: "MoveTrainOnTrack", parameters: []string{"tr", "len"},
			guards:  []string{connected, "len ∈ ℕ1", "front(tr) + len ∈ TRACK"},
			actions: move,
		}}},
		"ertms_etcs_case_study_ref_1": {
			variables: []string{"MAtemp"},
			invariants: []labelled{
				{"inv6", "MAtemp ∈ dom(connectedTrain) ⇸ ℙ(TRACK)"},
				{"inv7", "∀tr·tr ∈ dom(MAtemp) ⇒ (∃p,q·p‥q ⊆ TRACK ∧ p ≤ q ∧ MAtemp(tr) = p‥q)"},
			},
			initialisation: []labelled{{"MAtemp.init", "MAtemp ≔ ∅"}},
			events: []eventBody{{
				label: "ComputeTrainMA", parameters: []string{"tr", "p", "q", "len"},
				guards: []string{
					connected,
					"p‥q ⊆ TRACK ∧ p ≤ q",
					"front(tr) ∈ p‥q",
					"tr ∈ dom(rear) ⇒ rear(tr) ∈ p‥q",
					"p‥q ∩ union(ran({tr} ⩤ MA)) = ∅",
					"len ∈ ℕ1",
					"front(tr) + len ∈ TRACK",
				},
				actions: []string{"MAtemp(tr) ≔ p‥q"},
			}, {
				label: "AssignMAtoTrain", parameters: []string{"tr", "len"},
				// The case study prints the first and the last; the others preserve p1.2 to p1.4.
				guards: []string{
					connected + " ∩ dom(MAtemp)",
					"front(tr) ∈ MAtemp(tr)",
					"tr ∈ dom(rear) ⇒ rear(tr) ∈ MAtemp(tr)",
					"MAtemp(tr) ∩ union(ran({tr} ⩤ MA)) = ∅",
					"len ∈ ℕ1",
					"front(tr) + len ∈ MAtemp(tr)",
				},
				actions: []string{"MA(tr) ≔ MAtemp(tr)"},
			}, {
				label: "MoveTrainFollowingItsMA", parameters: []string{"tr", "len"},
				guards:  []string{connected + " ∩ dom(MA)", "len ∈ ℕ1", "front(tr) + len ∈ MA(tr)"},
				actions: move,
			}},
		},
		// The case study prints no body for these two: they start from their parent's.
		"ertms_etcs_case_study_ref_2": {events: []eventBody{
			{label: "ComputeTrainMAFollowingTTDStates", extended: true},
			{label: "ComputeTrainMAFollowingVSSStates", extended: true},
		}},
	}
}
