from bankaccess.base import hosting
from bankaccess.dashboard import controls, exhibits, layout, state
from bankaccess.present import charts, credit_unions, provenance, sentences, words
from bankaccess.present.exports import Export
from bankaccess.topics.gradients.model import robustness

selection = state.begin_page()
hosting.require_small(len(selection.block_groups), "this page")

layout.lead(
    f"Do the gradients in {words.in_place(selection.place)} keep their sign when distance decay, "
    "radius and branch quality change?"
)
controls.regression()
specification = state.specification()
with layout.progress_bar() as bar:
    results = robustness.sweep(
        selection,
        specification,
        lambda done: bar.progress(done, "Refitting under each assumption…"),
    )

for term, counts in robustness.verdicts(results).iterrows():
    layout.text(sentences.verdict(term, counts))
exhibits.chart("how sure", charts.robustness(results, selection, specification))
note = (
    "Each row refits the regression of the Gradients page. A smaller radius leaves out more block "
    "groups, those with no branch in reach. The deposits model is a proxy for quality."
)
unions = [*credit_unions.about_offices(selection), *credit_unions.about_quality(selection)]
layout.note(note, *unions, sentences.NOT_CAUSAL, "The figures behind the chart:")
basis = "decay, radius and quality vary by row; selected: " + provenance.basis(selection)
exhibits.downloads(
    "how sure table", exhibits.table_files(lambda: Export.of(results, selection, note, basis=basis))
)
