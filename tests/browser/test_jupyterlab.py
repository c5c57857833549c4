"""The notebooks as a reader meets them, with real clicks and keys."""

from fractions import Fraction

import pytest
from playwright.sync_api import expect

import solver
from tests.browser.lab import NOTEBOOKS, jupyterlab


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("lab")) as run:
        yield run


def widget_of(page):
    return page.locator(".jp-OutputArea-output > .widget-vbox")


def changes_the_picture(widget, action):
    picture = widget.locator("img")
    expect(picture).to_have_js_property("complete", True)
    address, before = picture.get_attribute("src"), picture.screenshot()
    action()
    expect(picture).not_to_have_attribute("src", address)
    expect(picture).to_have_js_property("complete", True)
    assert picture.count() == 1 and picture.screenshot() != before


def test_a_slider_and_the_grid_change_the_picture(run):
    page = run("02")
    widget = widget_of(page)
    expect(widget).to_contain_text(
        "At α = 13/2 the finest minimiser has the blocks {1,4,5} {2} {3}"
    )
    expect(page.locator(".jp-RenderedLatex mjx-container").first).to_be_visible()
    assert not page.locator("mjx-merror, [data-mime-type$='stderr']").count()

    alpha = widget.locator(".widget-slider", has_text="α").locator(".noUi-handle")
    changes_the_picture(widget, lambda: alpha.press("ArrowRight"))
    expect(widget).to_contain_text("At α = 27/4 the finest minimiser has the blocks {1,2,3,4,5}")

    # Without packet e, user 3 lacks 7 of the 10, so V cannot form below α = 7.
    widget.get_by_text("Edit who holds what").click()
    changes_the_picture(widget, widget.locator("input[title='user 3 holds packet e']").uncheck)
    expect(widget).to_contain_text(
        "At α = 27/4 the finest minimiser has the blocks {1,4,5} {2} {3}"
    )


def test_a_source_is_typed_or_uploaded_and_its_plan_downloaded(run, tmp_path):
    widget = widget_of(page := run("10"))

    def type_in(text):
        widget.locator("textarea").fill(text)
        widget.get_by_role("button", name="use this text").click()

    type_in("alone: a b")
    expect(widget).to_contain_text("at least two users")
    expect(widget.locator("img")).to_be_hidden()

    type_in("<b>: a b\n$x_1: b c\n50%$: a c")
    expect(widget.locator("table")).to_contain_text("<b> sends 1/2, $x_1 sends 1/2, 50%$ sends 1/2")
    assert not widget.locator("b, mjx-container").count()

    with page.expect_file_chooser() as chooser:
        widget.get_by_role("button", name="upload a file").click()
    changes_the_picture(widget, lambda: chooser.value.set_files(NOTEBOOKS / "data/paper.txt"))
    expect(widget).to_contain_text("certifies that 13/2 is minimal")
    with page.expect_download() as download:
        widget.get_by_text("Download plan.json").click()
    download.value.save_as(tmp_path / "plan.json")
    plan = solver.read_plan(tmp_path / "plan.json")
    assert solver.verify(plan) and plan.sum_rate == Fraction(13, 2)
