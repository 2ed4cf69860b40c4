from functools import partial

import streamlit as st

from bankaccess.report import competition, provenance, spreads
from bankaccess.studies.competition import markets, measures, merger
from bankaccess.ui import competition as tools
from bankaccess.ui import frame, maps, presenting, show, state

selection = state.begin_page().on_record.baseline
definition, rule = tools.definition(), state.get("rule")
export = partial(competition.export, selection=selection, definition=definition)
about = [
    f"{competition.basis(selection, definition)}.",
    competition.about_cap(selection, definition),
]


def concentration() -> None:
    frame.lead(competition.summary(selection, definition, rule))
    dot_map = competition.hhi_map(selection, definition, rule)
    maps.legend(dot_map)
    maps.draw(dot_map, tools.hhi_dots(selection, definition, rule), "main")
    maps.downloads("concentration map", dot_map)
    frame.note(competition.HHI, *about, provenance.MAP_CREDIT)

    left, right = st.columns(2, gap="large")
    with left:
        show.chart("concentration over time", competition.history_chart(selection, definition))
    with right:
        frame.heading("Who holds the deposits", "In this place's counties together.")
        leaders = markets.leaders(selection, definition)
        show.table("deposit shares", competition.leaders_table(leaders), export(leaders))
    frame.heading("The largest markets", "The downloads list them all.")
    table = markets.concentration(selection, definition)
    show.table(
        "markets", competition.markets_table(table), export(competition.keyed(table, definition))
    )
    frame.heading("Who is short of choice")
    table, notes = (
        markets.people_short_of_choice(selection, definition, rule),
        provenance.about_groups(selection),
    )
    show.table(
        "short of choice",
        competition.groups_table(table),
        competition.export(table, selection, definition, f"{dot_map.basis}.", *notes),
    )
    frame.note(f"{dot_map.basis}.", *notes)


def merger_screen() -> None:
    found = merger.screen(selection, definition, *tools.parties(selection))
    frame.lead(competition.merger_summary(found, selection))
    if found.markets.empty:
        return
    notes = competition.merger_notes(found)
    table = competition.keyed(found.markets, definition)
    show.table(
        "merger screen",
        competition.merger_table(found),
        competition.export(table, selection, definition, *notes),
    )
    frame.note(
        "Flagged markets come first; the downloads list all.", competition.HHI, *notes, *about
    )

    frame.heading("Overlapping branches", competition.about_overlap(found))
    with st.container(horizontal=True, vertical_alignment="center"):
        tools.closure_button(found.branches)
        branches = found.branches[["site", "bank", "name", "city", "county", "lat", "lon", "miles"]]
        listed = partial(
            competition.export, branches, selection, definition, competition.about_overlap(found)
        )
        show.downloads("overlapping branches", show.table_files(listed, with_gis=True))

    frame.heading("What it would do to deposit spreads")
    industry, files = tools.industry(selection, definition)
    with st.spinner("Solving the model…"):
        effects = measures.merger_effects(industry, found.owners)
    frame.text(spreads.effects_summary(effects))
    show.table(
        "merger and spreads",
        spreads.effects_table(effects),
        spreads.export(effects, industry, spreads.EFFECTS, notes[0]),
    )
    frame.note(spreads.EFFECTS, *spreads.notes(industry))
    brief = presenting.brief_maker(
        selection, partial(spreads.merger_page, found, industry, rule, *files)
    )
    st.download_button(
        "PDF brief with this merger", brief, show.file_name("merger", ".pdf"), on_click="ignore"
    )


def papers_measures() -> None:
    frame.lead(
        "In the model, where a few banks hold the deposits, they can pay less. A bank spread "
        "over many "
        "counties bears less risk, and can pay more."
    )
    frame.note(*spreads.notes(industry := tools.industry(selection, definition)[0]), *about)
    for title, detail, table, years in (
        (
            "By bank size",
            "Banks with deposits here, by their deposits everywhere.",
            measures.by_bank_size(industry),
            "",
        ),
        ("By kind of county", "", measures.by_kind_of_county(industry), ""),
        (
            "By year",
            "With equal spreads and one set of covariances. Add the 1990s' files to compare them "
            "with today.",
            measures.by_year(industry),
            "in each year",
        ),
        (
            "Why a bank's deposits vary over time",
            "Shares of the variance (Eq. A.1), among banks here with deposits in every year "
            "held. It needs three years.",
            measures.variance_shares(industry),
            "in each year",
        ),
    ):
        frame.heading(title, detail)
        if len(table):
            show.table(
                title,
                spreads.measures_table(table),
                spreads.export(table, industry, spreads.MEASURES, detail, years=years),
            )
    frame.note(spreads.MEASURES)


{"concentration": concentration, "merger": merger_screen, "measures": papers_measures}[
    state.get("topic")
]()
