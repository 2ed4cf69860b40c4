import streamlit as st

from bankaccess.dashboard import controls, exhibits, layout, state
from bankaccess.present import charts, provenance, sentences, tables
from bankaccess.present.exports import Export
from bankaccess.topics.gradients.model.fit import gradients_by_level
from bankaccess.topics.gradients.model.published import published_gradients
from bankaccess.topics.gradients.model.specification import TERMS

selection = state.begin_page()
has_offices = selection.dataset.has("post_offices")

specification = state.specification(with_outcome=selection.uses_visits)
layout.lead(sentences.gradient_question(selection, specification.outcome))
controls.regression(with_outcome=selection.uses_visits)
with st.spinner("Fitting the regressions…"):
    fit = gradients_by_level(selection, specification)[selection.scenario.postal]
    scatters = {term: charts.scatter(selection, specification, term) for term in TERMS}

for term in layout.in_columns(TERMS):
    layout.lead(sentences.gradient(term, fit.coefficients[term], specification.outcome))
    exhibits.chart(f"access against {term}", scatters[term])
layout.note(
    "Each point is about a twentieth of the residents. The controlled points take out what the "
    "other variables, the county and the kind of area explain; their slope is the coefficient.",
    sentences.NOT_CAUSAL,
)

st.subheader("The regression, beside the paper's")
exhibits.chart("coefficients", charts.coefficients(selection, specification))
paper = published_gradients(specification, selection.uses_visits)
notes = [
    sentences.regression_method(selection, specification, fit),
    provenance.from_tracts(fit.income_from_tract, fit.race_from_tract),
    "The published series is not computed here. It is from "
    f"{paper.source}: the whole nation in 2018–19 without postal "
    "banking, with quality estimated from visits and a control for device counts.",
]
export = Export.of(
    tables.coefficients(selection, specification), selection, *notes, postal=has_offices
)
exhibits.table("regression", tables.regression(selection, specification), export)
layout.basis(selection, "Standard errors are in brackets.", *notes, postal=has_offices)
