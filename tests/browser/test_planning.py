import re

from playwright.sync_api import expect

from poolfold import Model, compare


def open_adviser(app, n, prior):
    app.get_by_role("button", name="Which plan should I use?").click()
    app.get_by_label("Samples (n)").fill(n)
    app.get_by_label("Prevalence (prior)").fill(prior)


def plan_row(app, title):
    return app.get_by_role("row").filter(has_text=title)


def test_from_an_empty_page_to_an_adopted_plan(app):
    open_adviser(app, "200", "1%")
    dorfman = compare(200, Model(0.01), runs=0).plans["dorfman"]
    expect(plan_row(app, "Two-stage Dorfman")).to_contain_text(f"{dorfman.figures.tests:.1f}")
    expect(plan_row(app, "Optimised design")).to_contain_text("Simulating")
    expect(app.get_by_text("may ask for more retests")).to_be_visible()

    expect(plan_row(app, "Optimised design")).to_contain_text(re.compile(r"simulated.*\d–\d"))
    expect(plan_row(app, "Recommended")).to_have_count(1)
    advice = app.get_by_text(re.compile(r"^Use .* instead of 200")).inner_text()
    expect(app.get_by_role("img", name="Tests against true prevalence")).to_be_visible()

    app.get_by_role("radio", name="Bloom array").check()
    for axis, ends in (("prevalence", ("0.25", "4")), ("sensitivity", ("79", "100"))):
        app.get_by_role("group", name="What differs").get_by_role("button", name=axis).click()
        curve = re.compile(r"Bloom array: [\d.]+ at {}%, [\d.]+ at {}%".format(*ends))
        chart = app.get_by_role("img", name=f"Tests against true {axis}")
        expect(chart).to_have_accessible_name(curve)

    app.get_by_role("button", name="Adopt this plan").click()
    expect(app.get_by_role("button", name="Evaluate", exact=True)).to_be_visible()
    groups, pools = re.search(r"\((?:(\d+) groups of )?(\d+) pools", advice).groups()
    expect(app.get_by_label("Tests (m)")).to_have_value(str(int(groups or 1) * int(pools)))


def test_limits_errors_and_what_if(app):
    open_adviser(app, "60", "40%")
    app.get_by_text("More options").click()
    app.get_by_label("Simulated runs a plan").fill("0")
    app.get_by_label("Most rounds").fill("2")
    expect(app.get_by_text("Pooling does not pay here")).to_be_visible()
    expect(plan_row(app, "Three-stage Dorfman")).to_contain_text("It takes 3 rounds")

    app.get_by_role("radio", name="Double pooling").check()
    app.get_by_role("button", name="Sensitivity", exact=True).click()
    found = app.get_by_role("img", name="Positive samples found against true sensitivity")
    expect(found).to_have_accessible_name(re.compile("Double pooling: 49.3% at 79%, 100% at 100%"))

    app.get_by_label("Most rounds").fill("soon")
    expect(app.get_by_role("alert")).to_contain_text('must be a number, not "soon"')


def test_a_standard_design_is_built_in_its_dialog(app):
    app.get_by_label("Samples (n)").fill("96")
    app.get_by_role("button", name=re.compile("standard design", re.IGNORECASE)).click()
    dialog = app.get_by_role("dialog")
    dialog.get_by_label("Kind of design").select_option("algebraic")
    dialog.get_by_label("Pools in a group (b)").fill("10")
    expect(dialog.get_by_role("alert")).to_contain_text("Try 11")
    expect(dialog.get_by_role("button", name="Use this design")).to_be_disabled()

    dialog.get_by_label("Kind of design").select_option("array")
    expect(dialog.get_by_label("Rows")).to_have_attribute("placeholder", re.compile(r"^\d+ "))
    dialog.get_by_label("Rows").fill("8")
    dialog.get_by_label("Columns").fill("12")
    expect(dialog).to_contain_text("1 grid of 8 x 12")
    dialog.get_by_role("button", name="Use this design").click()
    expect(app.get_by_label("Tests (m)")).to_have_value("20")
