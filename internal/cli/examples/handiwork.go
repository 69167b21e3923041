package examples

// handiworkOf returns an example's hand-written parts, by level.
func handiworkOf(name string) map[string]handiwork {
	switch name {
	case "ertms":
		return ertms()
	case "landing-gear":
		return landingGear()
	default:
		return nil
	}
}

func landingGear() map[string]handiwork {
	const retracted, extend = "landingGearState(LG1) = lg_retracted", "landingGearState(LG1) ≔ lg_extended"
	return map[string]handiwork{
		"lg_system_ref_0": {events: []eventBody{{label: "makeLGExtended", guards: []string{retracted}, actions: []string{extend}}}},
		"lg_system_ref_1": {events: []eventBody{
			{label: "putHandleDown", guards: []string{retracted}, actions: []string{"handleState(HD1) ≔ down"}},
			{
				label:   "makeLSExtended",
				guards:  []string{retracted, "handleState(HD1) = down"},
				actions: []string{extend, "landingSetState ≔ LandingSet × {ls_extended}"},
			},
		}},
	}
}

// ertms follows the case study, but for what docs/goals.md lists.
func ertms() map[string]handiwork {
	const connected, moved = "tr ∈ connectedTrain∼[{TRUE}]", "(rear(tr) + len‥front(tr) + len)"
	move := []string{
		"front(tr) ≔ front(tr) + len",
		// U+E103 is Rodin's override.
		"rear ≔ rear \ue103 {r·tr ↦ r ∈ rear ∣ tr ↦ r + len}",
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
					"front(tr) + len ∈ p‥q",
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
		"ertms_etcs_case_study_ref_2": {events: []eventBody{{
			label: "ComputeTrainMAFollowingTTDStates", extended: true, inheritedGuards: 7,
			guards: []string{
				"tr ∉ dom(rear)",
				"∀ttd·ttd ∈ TTD ∧ ttd ∩ p‥q ≠ ∅ ∧ front(tr) ∉ ttd ⇒ stateTTD(ttd) = TTD_FREE",
			},
		}, {
			label: "ComputeTrainMAFollowingVSSStates", extended: true, inheritedGuards: 7,
			guards: []string{
				"tr ∈ dom(rear)",
				"∀vss·vss ∈ VSS ∧ vss ∩ p‥q ≠ ∅ ∧ vss ∩ rear(tr)‥front(tr) = ∅ ⇒ stateVSS(vss) = VSS_FREE",
			},
		}, {
			label: "MoveTrainFollowingItsMA", extended: true, inheritedGuards: 3, inheritedActions: 2, parameters: []string{"ttds"},
			// After the first, there is a guard for each way in which the move could break p2.9 to p2.13.
			guards: []string{
				"ttds ⊆ TTD",
				"∀ttd·ttd ∈ TTD ∧ front(tr) + len ∈ ttd ⇒ ttd ∈ ttds",
				"∀ttd·tr ∈ dom(rear) ∧ ttd ∈ TTD ∧ " + moved + " ∩ ttd ≠ ∅ ⇒ ttd ∈ ttds",
				"∀other·tr ∈ dom(rear) ∧ other ∈ dom(rear) ∧ other ≠ tr ⇒ " + moved + " ∩ (rear(other)‥front(other)) = ∅",
				"∀other,ttd·tr ∈ dom(rear) ∧ other ∈ dom(front) ∖ dom(rear) ∧ ttd ∈ TTD ∧ front(other) ∈ ttd ∧ " + moved + " ∩ ttd ≠ ∅" +
					" ⇒ front(other) < rear(tr) + len",
				"∀other,ttd·tr ∉ dom(rear) ∧ other ∈ dom(rear) ∧ ttd ∈ TTD ∧ front(tr) + len ∈ ttd ∧ (rear(other)‥front(other)) ∩ ttd ≠ ∅" +
					" ⇒ front(tr) + len < rear(other)",
				"∀other,ttd·tr ∉ dom(rear) ∧ other ∈ dom(front) ∖ dom(rear) ∧ other ≠ tr ∧ ttd ∈ TTD ∧ front(other) ∈ ttd" +
					" ⇒ front(tr) + len ∉ ttd",
			},
			actions: []string{"stateTTD ≔ stateTTD \ue103 (ttds × {TTD_OCCUPIED})"},
		}}},
	}
}
