from bankaccess import hosting
from bankaccess.core import robustness
from bankaccess.report import charts, credit_unions, provenance, sentences, words
from bankaccess.report.exports import Export
from bankaccess.ui import controls, frame, show, state

selection = state.begin_page()
hosting.require_small(len(selection.block_groups), "this page")

frame.lead(
    f"Do the gradients in {words.in_place(selection.place)} keep their sign when distance decay, "
    "radius and branch quality change?"
)
controls.regression()
specification = state.specification()
with frame.progress_bar() as bar:
    results = robustness.sweep(
        selection,
        specification,
        lambda done: bar.progress(done, "Refitting under each assumption…"),
    )

for term, counts in robustness.verdicts(results).iterrows():
    frame.text(sentences.verdict(term, counts))
show.chart("how sure", charts.robustness(results, selection, specification))
note = (
    "Each row refits the regression of the Gradients page. A smaller radius leaves out more block "
    "groups, those with no branch in reach. The deposits model is a proxy for quality."
)
unions = [*credit_unions.about_offices(selection), *credit_unions.about_quality(selection)]
frame.note(note, *unions, sentences.NOT_CAUSAL, "The figures behind the chart:")
basis = "decay, radius and quality vary by row; selected: " + provenance.basis(selection)
show.downloads(
    "how sure table", show.table_files(lambda: Export.of(results, selection, note, basis=basis))
)
