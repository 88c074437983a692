"""Steps that several browser tests take."""

from playwright.sync_api import expect

from poolfold.files.runfile import run_bytes


def button(page, name):
    return page.get_by_role("button", name=name)


def open_run(page, run, view):
    page.evaluate("() => { window.printed = 0; window.print = () => window.printed++; }")
    button(page, "Runs").click()
    file = {"name": "run.json", "mimeType": "application/json", "buffer": run_bytes(run)}
    page.get_by_role("dialog").locator("input[type=file]").set_input_files(file)
    expect(page.get_by_label("Samples (n)")).to_have_value(str(run.design.n))
    page.locator("nav").get_by_role("button", name=view, exact=True).click()


def downloaded(page, name):
    with page.expect_download() as pending:
        button(page, name).click()
    return pending.value.suggested_filename, pending.value.path().read_bytes()
