import streamlit as st

from bankaccess import hosting
from bankaccess.core import ranking
from bankaccess.report import credit_unions, provenance
from bankaccess.report import monte_carlo as experiment_report
from bankaccess.report import surplus as surplus_report
from bankaccess.report import travel as report
from bankaccess.studies.travel import market, monte_carlo, surplus
from bankaccess.ui import controls, frame, show, state, travelling, worth

selection = state.begin_page()
with st.container(horizontal=True):
    topic = controls.choice(
        "travel",
        {
            "worth": "What a change is worth",
            "estimate": "Estimate from trips",
            "montecarlo": "Monte Carlo",
        },
    )

if topic == "worth":
    with st.spinner("Valuing each change…"):
        table = surplus.of_every_change(selection, state.get("since"), state.get("cost"))
    changes = list(table["change"].unique())
    level = ranking.gain_level(selection)
    frame.lead(surplus_report.summary(table, selection, level if level in changes else changes[0]))
    frame.note(*provenance.postal_caveats(selection) * (level in changes))
    if selection.scenario.credit_unions and len(selection.dataset.years) > 1:
        frame.note(
            "Turn credit unions off to value the change between years: the dataset lists them "
            "for one date."
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        worth.cost_box()
        if len(selection.dataset.years) > 1:
            controls.year_range()
    show.chart("gain a trip chart", surplus_report.chart(table, selection, state.get("cost")))
    worth.figures(table, selection)
    if surplus.saved_tastes(selection) and not hosting.is_public():
        travelling.forget_button(selection)

elif topic == "estimate":
    frame.lead(
        "How far will people go for each bank, once we allow for banks choosing their sites?"
    )
    hosting.require_private("estimating from trips")
    frame.warn(*[credit_unions.LEFT_OUT] * selection.scenario.credit_unions)
    selection = market.studied(selection)
    beside_the_map = travelling.form(selection)
    if study := travelling.latest(selection):
        with beside_the_map:
            frame.lead(report.summary(study))
            frame.warn(*report.warnings(study))
            travelling.save_button(selection, study)
        st.subheader("Both fits, by income")
        export = report.export(report.coefficients(study), study)
        show.table("travel coefficients", report.side_by_side(study), export)
        frame.note(
            f"{report.basis(study)}.", "Standard errors are in brackets.", *report.notes(study)
        )
        st.subheader("Brand tastes, in miles")
        show.chart("brand tastes", report.brand_chart(study))
        st.subheader("How well the instruments predict distance")
        export = report.export(report.first_stages(study), study)
        show.table("first stage", report.first_stage_table(study), export)

else:
    frame.lead("Do the instruments work? Try them where the answer is known.")
    frame.text(experiment_report.ABOUT)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        most = hosting.PUBLIC_REPLICATIONS if hosting.is_public() else monte_carlo.REPLICATIONS
        st.number_input("Replications (the paper has 200)", 2, most, 20, key="_asked", width=230)
        st.button(
            "Run", type="primary", on_click=lambda: state.put(_replications=state.get("_asked"))
        )
    if count := st.session_state.get("_replications"):
        with frame.progress_bar() as bar:
            table = monte_carlo.summary(monte_carlo.run(count, bar.progress))
        frame.lead(experiment_report.summary(table, count))
        show.chart("monte carlo chart", experiment_report.chart(table, count))
        export = experiment_report.export(table, count)
        show.table("monte carlo", experiment_report.laid_out(table), export)
        frame.note(f"{experiment_report.basis(count)}.", experiment_report.PUBLISHED)
