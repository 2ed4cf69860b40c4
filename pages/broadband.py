import streamlit as st

from bankaccess.core import groups
from bankaccess.report import broadband as report
from bankaccess.report import broadband_floor as floor_report
from bankaccess.report import broadband_model as model_report
from bankaccess.report import credit_unions, provenance
from bankaccess.studies.broadband import model, overlap, published
from bankaccess.ui import broadband, controls, frame, maps, show, state

selection = state.begin_page().without_visits
selection.dataset.require("broadband", "this page")
with st.container(key="topics", horizontal=True, vertical_alignment="center"):
    topic = controls.choice(
        "broadband", {"map": "Who lacks both", "model": "Would more broadband close branches?"}
    )
    if topic == "map":
        broadband.low_tier_box()

if topic == "map":
    view = selection, state.get("rule"), state.get("low")
    with st.spinner("Finding deserts…"):
        frame.lead(report.summary(*view))
    maps.header(report.figures(*view), deciles=False)
    dot_map = report.overlap_map(*view)
    maps.legend(dot_map)
    maps.draw(dot_map, broadband.overlap_dots(*view), "main")
    maps.downloads(
        "broadband", dot_map, lambda: report.export(overlap.by_block_group(*view), *view)
    )
    controls.desert_rule()
    frame.note(
        *credit_unions.about_offices(selection),
        report.TIERS,
        report.sources(selection.dataset),
        provenance.MAP_CREDIT,
    )

    st.subheader("Who has both")
    for breakdown in frame.in_columns(groups.breakdowns(selection.block_groups)):
        show.chart(f"both by {breakdown}", report.group_chart(*view, breakdown))
    counts = overlap.by_group(*view)
    show.table("people with both", report.group_table(counts), report.export(counts, *view))
    frame.note(f"{report.basis(*view)}.", *provenance.about_groups(selection))

else:
    setup, year = broadband.setup(selection), selection.year
    with st.spinner("Fitting deposit demand and the branching game…"):
        game = model.dynamic(setup)
    frame.lead(floor_report.summary(setup, year, state.get("floor")))
    warnings = floor_report.warnings(setup)
    frame.warn(*[credit_unions.LEFT_OUT] * selection.scenario.credit_unions, *warnings)
    controls.choice("floor", {tier: f"At least tier {tier}" for tier in published.FLOORS})
    table = floor_report.by_group(setup, year, state.get("floor"))
    notes = floor_report.notes(setup, year)
    export = model_report.export(table, setup, warnings + notes, year)
    show.table("broadband floor", floor_report.laid_out(table), export)
    frame.note(f"{export.basis}.", floor_report.SCOPE, *notes)

    st.subheader("Do branches matter less where broadband is common?")
    frame.text(model_report.demand_summary(setup))
    notes = model_report.demand_notes(setup)
    export = model_report.export(model_report.demand_terms(setup), setup, notes)
    show.table("deposit demand", model_report.demand_table(setup), export)
    frame.note(*notes)

    if isinstance(game, model.Dynamic):
        st.subheader("What makes the five largest banks open and close branches")
        notes = model_report.game_notes(setup, game)
        export = model_report.export(model_report.game_terms(setup, game), setup, notes)
        show.table("branching game", model_report.game_table(setup, game), export)
        frame.note(f"{export.basis}.", *notes)
