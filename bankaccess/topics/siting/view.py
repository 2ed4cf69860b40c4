"""The controls of the best-sites page."""

import streamlit as st

from bankaccess.base import hosting
from bankaccess.dashboard import layout, navigation, state, uploads
from bankaccess.dashboard.settings import MOST_SITES
from bankaccess.measure.selection import Selection
from bankaccess.topics.siting.model import plan
from bankaccess.topics.siting.model.plan import Plan, Request
from bankaccess.topics.siting.report import OBJECTIVES as OBJECTIVE_NAMES


def request(selection: Selection) -> Request:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input("How many sites", 1, MOST_SITES, key="sites", width=150)
        st.selectbox(
            "To gain most",
            plan.OBJECTIVES,
            format_func=OBJECTIVE_NAMES.__getitem__,
            key="objective",
            width=400,
        )
        if state.get("objective") == "equity":
            st.selectbox("Lowest fifth by", plan.PRIORITIES, key="priority", width=130)
            st.number_input("Extra weight", 0, plan.MOST_EXTRA_WEIGHT, key="weight", width=130)
        st.number_input("Over years", 1, plan.MOST_YEARS, key="rollout", width=130)
        with st.popover("Candidates"):
            own = None
            if not hosting.is_public():
                with layout.explaining_errors():
                    own = uploads.site_list("Your own, in place of post offices", "candidates")
            offered = plan.offices_in_reach(selection, own).set_index("number")["name"].to_dict()
            forced, barred = (
                st.multiselect(label, offered, format_func=lambda n: f"{offered[n]} (no. {n})")
                for label in ("Must open", "Must not open")
            )
    chosen = [state.get(name) for name in ("sites", "objective", "priority", "weight")]
    return Request(
        chosen[0],
        chosen[1],
        chosen[2],
        chosen[3],
        tuple(forced),
        tuple(barred),
        state.get("rollout"),
        own,
    )


def adopt_button(selection: Selection, found: Plan) -> None:
    def adopt() -> None:
        state.set_edits(state.edits().plus(opened=plan.as_new_branches(selection, found)))
        state.put(postal="none")

    if st.button("Open these sites in the planner", on_click=adopt, disabled=selection.uses_visits):
        st.switch_page(navigation.path_of("planner"))
