import re

from playwright.sync_api import expect

from poolfold import Model, make_design, simulate
from support.page import button, card, example, fill, go


def test_a_design_is_studied_exactly_and_by_simulation(app):
    example(app, "Samples of unequal risk")
    expect(app.get_by_label("Samples (n)")).to_have_value("24")
    go(app, "Simulate")
    model = Model([0.2] * 3 + [0.05] * 5 + [0.01] * 16, 0.99, 0.98)
    design = make_design("bloom", 24, model, groups=2, bins=5)
    exact, sampled = simulate(design, model), simulate(design, model, runs=200)
    figures = card(app, "How well does this design do?")
    expect(figures).to_contain_text(f"{exact.specificity.value:.1%}")
    expect(figures).to_contain_text("Exact: every outcome")
    expect(
        app.get_by_role("img", name=f"Area under the curve: {exact.roc_area.value:.4f}")
    ).to_be_visible()
    expect(card(app, "Fairness, sample by sample")).to_contain_text("samples 4, 5, 6")

    app.get_by_text("Decoder, thresholds and runs").click()
    fill(app, {"Simulated runs": "200"})
    expect(figures).to_contain_text(f"{sampled.retest.low:.1%} to {sampled.retest.high:.1%}")

    fill(app, {"Simulated runs": "1000000"})
    button(app, "Stop and keep the best").click()
    expect(figures).to_contain_text(re.compile(r"stopped after [\d,]+ of 1,000,000 runs"))

    fill(app, {"Simulated runs": "7"})
    expect(app.get_by_role("alert")).to_contain_text("must be at least 50")
