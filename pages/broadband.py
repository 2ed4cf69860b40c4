import streamlit as st

from bankaccess.dashboard import controls, exhibits, layout, state
from bankaccess.dashboard.map import maps
from bankaccess.measure import groups
from bankaccess.present import credit_unions, provenance
from bankaccess.topics.broadband import view as broadband_view
from bankaccess.topics.broadband.model import fit, overlap, published
from bankaccess.topics.broadband.report import fit as fit_report
from bankaccess.topics.broadband.report import floor
from bankaccess.topics.broadband.report import overlap as overlap_report

selection = state.begin_page().without_visits
selection.dataset.require("broadband", "this page")
with st.container(key="topics", horizontal=True, vertical_alignment="center"):
    topic = controls.choice(
        "broadband", {"map": "Who lacks both", "model": "Would more broadband close branches?"}
    )
    if topic == "map":
        broadband_view.low_tier_box()

if topic == "map":
    view = selection, state.get("rule"), state.get("low")
    with st.spinner("Finding deserts…"):
        layout.lead(overlap_report.summary(*view))
    maps.header(overlap_report.figures(*view), deciles=False)
    dot_map = overlap_report.overlap_map(*view)
    maps.legend(dot_map)
    maps.draw(dot_map, broadband_view.overlap_dots(*view), "main")
    maps.downloads(
        "broadband", dot_map, lambda: overlap_report.export(overlap.by_block_group(*view), *view)
    )
    controls.desert_rule()
    layout.note(
        *credit_unions.about_offices(selection),
        overlap_report.TIERS,
        overlap_report.sources(selection.dataset),
        provenance.MAP_CREDIT,
    )

    st.subheader("Who has both")
    for breakdown in layout.in_columns(groups.breakdowns(selection.block_groups)):
        exhibits.chart(f"both by {breakdown}", overlap_report.group_chart(*view, breakdown))
    counts = overlap.by_group(*view)
    exhibits.table(
        "people with both", overlap_report.group_table(counts), overlap_report.export(counts, *view)
    )
    layout.note(f"{overlap_report.basis(*view)}.", *provenance.about_groups(selection))

else:
    setup, year = broadband_view.setup(selection), selection.year
    with st.spinner("Fitting deposit demand and the branching game…"):
        game = fit.dynamic(setup)
    layout.lead(floor.summary(setup, year, state.get("floor")))
    warnings = floor.warnings(setup)
    layout.warn(*[credit_unions.LEFT_OUT] * selection.scenario.credit_unions, *warnings)
    controls.choice("floor", {tier: f"At least tier {tier}" for tier in published.FLOORS})
    table = floor.by_group(setup, year, state.get("floor"))
    notes = floor.notes(setup, year)
    export = fit_report.export(table, setup, warnings + notes, year)
    exhibits.table("broadband floor", floor.laid_out(table), export)
    layout.note(f"{export.basis}.", floor.SCOPE, *notes)

    st.subheader("Do branches matter less where broadband is common?")
    layout.text(fit_report.demand_summary(setup))
    notes = fit_report.demand_notes(setup)
    export = fit_report.export(fit_report.demand_terms(setup), setup, notes)
    exhibits.table("deposit demand", fit_report.demand_table(setup), export)
    layout.note(*notes)

    if isinstance(game, fit.Dynamic):
        st.subheader("What makes the five largest banks open and close branches")
        notes = fit_report.game_notes(setup, game)
        export = fit_report.export(fit_report.game_terms(setup, game), setup, notes)
        exhibits.table("branching game", fit_report.game_table(setup, game), export)
        layout.note(f"{export.basis}.", *notes)
