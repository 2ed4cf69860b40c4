import streamlit as st

from bankaccess.base import hosting
from bankaccess.dashboard import exhibits, layout, state
from bankaccess.topics.estimation import report as estimation_report
from bankaccess.topics.estimation import view as estimation_view

selection = state.begin_page()
layout.lead(
    "Estimate distance decay and branch quality from phone-based visit counts, whose publishers "
    "add noise and hide small numbers."
)
if hosting.is_public():
    layout.note("This public server shows saved estimates only.")
else:
    estimation_view.form(selection)

runs = estimation_view.runs()
saved = selection.dataset.estimates
if every := [each for _, each in runs] or ([saved] if saved else []):
    found = every[0]
    st.subheader("Results" if runs else "The estimates saved with this dataset")
    layout.lead(estimation_report.summary(found.beta, found.se, found.method, found.simulated))
    if runs:
        estimation_view.save_button(runs[0][0])
    compared = estimation_report.comparison(every)
    exhibits.table(
        "estimators",
        estimation_report.comparison_table(compared),
        estimation_report.export(compared, found),
    )
    layout.note(f"{estimation_report.basis(found)}.", *found.notes)

    drawn = {
        "decay by period": estimation_report.decay_chart(found),
        **(
            {"counts": estimation_report.counts_chart(found)}
            if estimation_report.has_fit(found)
            else {}
        ),
        "demand effects": estimation_report.effects_chart(found, "demand"),
        "quality effects": estimation_report.effects_chart(found, "quality"),
    }
    for name in layout.in_columns(list(drawn)):
        exhibits.chart(name, drawn[name])
    periods = estimation_report.periods(found)
    exhibits.table(
        "periods",
        estimation_report.periods_table(periods),
        estimation_report.export(periods, found),
    )

    if estimation_report.has_fit(found):
        st.subheader("The paper's eight moments")
        fit = estimation_report.moment_fit(found)
        exhibits.table(
            "moments", estimation_report.moment_table(fit), estimation_report.export(fit, found)
        )
        layout.note(
            f"{estimation_report.basis(found)}.",
            "Fitted figures are simulated from the shrunk effects. A large gap means that the "
            "model does not describe these visits.",
        )

    st.subheader("How far people go")
    layout.figures(estimation_report.travel_figures(found))
    exhibits.chart("branch ranks", estimation_report.ranks_chart(found))
