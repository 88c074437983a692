from playwright.sync_api import expect


def open_view(app):
    app.locator("nav").get_by_role("button", name="Prevalence").click()


def test_typed_counts_give_the_published_interval_and_become_the_prior(app):
    open_view(app)
    for label, text in [("Samples a pool", "7"), ("Pools tested", "24"), ("Positive pools", "30")]:
        app.get_by_label(f"{label}, row 1").fill(text)
    expect(app.get_by_role("alert")).to_contain_text("Row 1: The number of positive pools must be")
    app.get_by_label("Positive pools, row 1").fill("3")
    app.get_by_label("Interval", exact=True).select_option("score")
    expect(app.get_by_text("0.632% to 5.16%")).to_be_visible()
    app.get_by_role("button", name="Use 1.89% as the prior").click()
    expect(app.get_by_label("Prevalence (prior)")).to_have_value("0.0189")

    expect(app.get_by_text("Testing samples one by one would take 1,606 tests")).to_be_visible()
    app.get_by_label("Largest pool").fill("20")
    expect(app.get_by_text("Test 86 pools of 20")).to_be_visible()


def test_a_file_is_asked_about_and_no_positives_do_not_become_a_prior_of_zero(app):
    open_view(app)
    content = b"Tiere;Befund\n" + b"10;0\n" * 30 + b"20;0\n" * 10
    file = {"name": "pools.csv", "mimeType": "text/csv", "buffer": content}
    app.get_by_label("File of pools").set_input_files(file)
    app.get_by_role("button", name='column "Tiere"').click()
    expect(app.get_by_role("alert")).to_contain_text("each pool's result")
    app.get_by_role("button", name='column "Befund"').click()
    expect(app.get_by_label("Pools tested, row 2")).to_have_value("10")
    expect(app.get_by_text("That does not show a prevalence of 0")).to_be_visible()
    app.get_by_role("button", name="as the prior").click()
    expect(app.get_by_label("Prevalence (prior)")).to_have_value("0.00383")
