"""A canon's page in headless Chromium."""

import re
from itertools import pairwise
from urllib.parse import parse_qsl, urlsplit

import pytest
from browser_support import browser, downloaded, hear, hear_more, held, page, submit  # noqa: F401
from playwright.sync_api import expect
from site_support import CANON, LONG, SHORT, small_site  # noqa: F401

from vuza.catalogue.notation.writers import as_onsets
from vuza.catalogue.render import render, render_torus
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.rhythm.canon import Canon

# ruff: noqa: F811

KEYS = 60, 62, 64, 67, 69, 72
"""Those of six voices, unless others are chosen."""
SMALL = "/play?n=12&a=0,1,5&b=0,3,6,9"
MOTIF, ENTRIES = Rhythm(12, [0, 1, 5]), Rhythm(12, [0, 3, 6, 9])
MARKUP = '"><b id=typed>x</b><img src=x onerror=alert(1)>'


def arguments(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def forgive(page, words):
    page.errors[:] = [error for error in page.errors if words not in error]


def expect_side(page, letter, rhythm):
    expect(page.locator(f"#side-{letter} [data-fact=onsets] code")).to_have_text(as_onsets(rhythm))


def type_in(page, label, text):
    page.get_by_label(label).fill(text)
    page.keyboard.press("Tab")


def voices_by_pulse(A, B):
    struck = {(a + b) % A.n: k for k, b in enumerate(B.onsets) for a in A.onsets}
    return [struck[pulse] for pulse in range(A.n)]


def test_play_schedules_one_note_for_each_pulse(page):
    page.goto(f"{CANON}?tempo=400")
    times, pitches = hear(page, 80)
    voices = voices_by_pulse(LONG.canonical, SHORT.canonical) * 2
    assert pitches == [KEYS[voice] for voice in voices[:80]]
    gaps = [later - earlier for earlier, later in pairwise(times)]
    assert min(gaps) == pytest.approx(15 / 400)  # a stalled machine may lengthen a gap

    cursor = page.locator(".grid .cursor")
    expect(cursor).not_to_have_attribute("d", cursor.get_attribute("d"))
    expect(page.locator(".sounding")).to_have_count(2)
    page.get_by_role("button", name="Stop").click()
    expect(page.locator(".sounding, .cursor.shown")).to_have_count(0)
    played = page.evaluate("notes.length")
    page.wait_for_timeout(300)
    assert page.evaluate("notes.length") == played


def test_a_muted_voice_is_silent_and_others_wait_for_their_entry(page):
    page.goto(f"{CANON}?tempo=400")
    page.get_by_role("checkbox", name="Voice 2").press("Space")
    page.get_by_label("Voices enter one by one").check()
    expect(page.locator(".grid .silent")).to_have_count(12)
    entries = SHORT.canonical.onsets
    voices = enumerate(voices_by_pulse(LONG.canonical, SHORT.canonical))
    heard = [KEYS[k] for pulse, k in voices if k != 1 and pulse >= entries[k]]
    assert hear(page, 20)[1] == heard[:20]


def test_players_share_the_voices_and_can_start_together(page):
    page.goto(f"{CANON}?tempo=400&solo=6&staggered=1")
    type_in(page, "Players", "4")
    expect(page.locator("select[name=solo] option")).to_have_count(5)
    page.locator("select[name=solo]").select_option("2")
    page.get_by_label("Start together").check()
    type_in(page, "Title", MARKUP)
    page.wait_for_url("**title=**")
    A, B = LONG.canonical, SHORT.canonical
    assert hear(page, 12)[1][:12] == [KEYS[k] for k in voices_by_pulse(A, B) if k % 4 == 1][:12]
    expect(page.locator("#typed")).to_have_count(0)
    options = {"tempo": 400, "staggered": 1, "start_together": 1, "players": 4, "solo": 2}
    assert downloaded(page, "MusicXML") == render(A, B, "musicxml", title=MARKUP, **options)
    expect(page.locator("#command code")).to_contain_text("--start-together --players 4")


@pytest.mark.parametrize(("mute", "voices"), [("6", {1}), ("2,6", {1, 5})])
def test_a_solo_leaves_a_muted_voice_silent_unless_its_player_has_no_other(page, mute, voices):
    page.goto(f"{CANON}?tempo=400&players=4&solo=2&mute={mute}")
    cycle = voices_by_pulse(LONG.canonical, SHORT.canonical)
    assert hear(page, 12)[1][:12] == [KEYS[k] for k in cycle if k in voices][:12]


def test_the_page_says_when_the_staves_are_small(page):
    page.goto("/play?n=30&a=0&b=" + ",".join(map(str, range(30))))
    expect(page.locator("#score")).to_contain_text(
        "enlarged to A3, deal the voices to fewer “Players”"
    )
    type_in(page, "Players", "5")
    expect(page.locator("#sheet-source")).not_to_contain_text("enlarged")


def test_each_side_varies_while_it_plays(page):
    page.goto(f"{CANON}?tempo=600&pitches=60,61,62,63,64,65")
    hear(page, 1)
    A, B = LONG.canonical, SHORT.canonical
    page.get_by_label("Pulses to rotate A by").fill("-5")
    page.get_by_label("Multiplier of B").select_option("7")
    for name in ("Rotate A", "Reverse A", "Multiply B", "Make even A"):  # without waiting
        page.get_by_role("button", name=name).click()
    A, B = A.rotated(-5).reversed().most_even(), B.multiplied(7)
    expect_side(page, "a", A)
    expect_side(page, "b", B)
    cycle = "".join(map(str, voices_by_pulse(A, B)))
    assert "".join(str(key - 60) for key in hear_more(page, 72)[1]) in 2 * cycle

    page.get_by_role("button", name="Neighbour of A").click()
    expect(page.locator("#side-a [data-fact=onsets] code")).not_to_have_text(as_onsets(A))
    assert Rhythm(72, map(int, arguments(page)["a"].split(","))) in A.neighbours()
    page.go_back()
    expect_side(page, "a", A)
    expect(page.get_by_role("button", name="Stop")).to_be_visible()


@pytest.mark.parametrize(("width", "theme"), [(1280, "light"), (340, "dark")])
def test_the_controls_outlast_a_reload_and_swap_and_reach_the_files(page, width, theme):
    page.set_viewport_size({"width": width, "height": 700})
    page.emulate_media(color_scheme=theme)
    page.goto(SMALL)
    page.get_by_role("slider").fill("200")
    page.get_by_label("Voices enter one by one").check()
    page.get_by_role("checkbox", name="Voice 1").uncheck()
    chosen = {"instrument": "harp", "scale": "dorian", "root": "Eb", "pulse": "1/8", "solo": "2"}
    for name, value in chosen.items():
        page.locator(f"select[name={name}]").select_option(value)
    type_in(page, "Metre", "2+2+3/8")
    type_in(page, "Cycles", "3")
    options = chosen | {"tempo": "200", "staggered": "1", "mute": "1"}
    options |= {"metre": "2+2+3/8", "cycles": "3"}
    A, B = MOTIF, ENTRIES
    assert downloaded(page, "MusicXML") == render(A, B, "musicxml", **options)

    page.wait_for_url("**cycles=3**")
    page.reload()
    page.get_by_role("link", name="Swap").click()
    expect_side(page, "a", B)
    assert arguments(page) == {"n": "12", "a": "0,3,6,9", "b": "0,1,5", **options}
    assert downloaded(page, "MIDI") == render(B, A, "mid", **options)
    page.get_by_text("Code to paste").click()
    page.locator("#snippet select").select_option("Strudel")
    expect(page.locator("#snippet code")).to_have_text(render(B, A, "strudel", **options).decode())
    assert set(hear(page, 2)[1]) == {65}  # the second note of E♭ dorian
    assert page.evaluate("document.documentElement.scrollWidth") == width


def test_a_file_waits_for_the_changes_that_are_on_their_way(page):
    page.goto(SMALL)
    with page.expect_download() as download, held(page, "**/play?*") as next_request:
        type_in(page, "Metre", "9/8")
        first = next_request()
        page.get_by_role("link", name="Swap").click()
        page.get_by_label("Voices enter one by one").check()
        page.get_by_role("link", name="MusicXML").click()
        first.continue_()
    expected = render(ENTRIES, MOTIF, "musicxml", metre="9/8", staggered=True)
    assert download.value.path().read_bytes() == expected
    expect(page.get_by_label("Voices enter one by one")).to_be_checked()


def test_each_finished_change_is_one_step_back_and_the_focus_stays(page):
    page.goto(SMALL)
    tempo, melody = page.get_by_role("slider"), page.get_by_label("Or a melody")
    instrument, steps = page.locator("[name=instrument]"), page.evaluate("history.length")
    tempo.focus()
    for _ in range(5):
        page.keyboard.down("ArrowRight")  # the key is held
    page.keyboard.up("ArrowRight")
    instrument.select_option("harp")
    melody.press_sequentially("D4 F4")
    melody.press("Enter")
    page.wait_for_url("**melody=**")
    expect(melody).to_be_focused()
    assert page.evaluate("history.length") == steps + 3
    for control, value in (melody, ""), (instrument, "marimba"), (tempo, "90"):
        page.go_back()
        expect(control).to_have_value(value)
        expect(melody).to_be_focused()
    page.go_forward()
    expect(page.locator(".reading")).to_have_text("95")
    assert downloaded(page, "MIDI") == render(MOTIF, ENTRIES, "mid", tempo=95)
    page.reload()
    page.go_back()
    expect(tempo).to_have_value("90")


def test_a_bad_field_costs_only_itself(page):
    page.goto(f"{SMALL}&melody=D4,F4")
    type_in(page, "Or a melody", "do re mi")
    type_in(page, "Metre", "3/32")
    page.get_by_role("slider").fill("60")
    page.wait_for_url("**tempo=60**")
    assert downloaded(page, "MIDI") == render(MOTIF, ENTRIES, "mid", tempo=60, melody="D4,F4")
    expect(page.get_by_role("alert")).to_have_text([re.compile("'do' is not"), re.compile("3/32")])
    expect(page.get_by_label("Or a melody")).to_have_value("do re mi")
    expect(page.get_by_label("Or a melody")).to_have_attribute("aria-invalid", "true")

    page.locator("select[name=pulse]").select_option("1/32")  # which the metre suits
    page.wait_for_url("**metre=**")
    expect(page.get_by_role("alert")).to_have_count(1)
    page.locator("select[name=pulse]").select_option("1/4")
    expect(page.get_by_role("alert")).to_have_count(2)
    expect(page.locator("select[name=pulse]")).to_have_value("1/32")
    page.get_by_label("Pulses to rotate A by").fill("")
    page.get_by_role("button", name="Rotate A").click()
    expect(page.get_by_role("alert").first).to_have_text(
        "Give a whole number to rotate by, such as 5."
    )
    page.go_back()
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(page.get_by_label("Or a melody")).to_have_value("D4,F4")
    forgive(page, "status of 400")


@pytest.mark.parametrize("path", [f"{SMALL}&", f"{CANON}?", "/random?n=72&"])
def test_a_bad_option_in_the_address_leaves_the_page_standing(page, path):
    page.goto(f"{path}melody=do+re&tempo=400&solo=99")
    expect(page.get_by_role("alert")).to_have_text([re.compile("“Solo”"), re.compile("“Melody”")])
    expect(page.get_by_role("slider")).to_have_value("400")
    assert downloaded(page, "MIDI").startswith(b"MThd")
    page.get_by_role("button", name="Reverse A").click()
    expect(page.get_by_role("alert")).to_have_count(0)
    assert "melody" not in page.url
    forgive(page, "status of 400")


def test_a_control_stays_under_the_finger_as_an_error_comes_and_goes(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{SMALL}&tempo=400&cycles=none")
    type_in(page, "Or a melody", "do")
    expect(page.get_by_role("alert")).to_have_count(2)
    for text, alerts in ("D4", 0), ("re", 1):
        page.get_by_label("Or a melody").fill(text)
        with held(page, "**/play?*") as next_request:
            (cycles := page.get_by_label("Cycles")).click()
            place = cycles.bounding_box()
            next_request().continue_()
        expect(page.get_by_role("alert")).to_have_count(alerts)
        assert cycles.bounding_box() == pytest.approx(place, abs=1)
    page.get_by_role("slider").fill("100")
    page.wait_for_url("**tempo=100**")
    expect(page.get_by_role("slider")).to_have_attribute("max", "400")
    forgive(page, "status of 400")


def test_drums_in_an_ensemble_pass_the_focus_on_and_go_with_it(page):
    page.goto(f"{SMALL}&instrument=harp&drums=kick")
    type_in(page, "Or instruments", "drums, drums")
    expect(page.get_by_label("Drums, one")).to_be_focused()
    type_in(page, "Or instruments", "")
    expect(page.locator("select[name=instrument]")).to_have_value("marimba")


def test_a_file_past_its_limit_says_so_beside_its_button(page):
    page.goto(f"{CANON}?tempo=10&cycles=16")
    page.get_by_role("link", name="WAV").click()
    expect(page.get_by_role("alert")).to_contain_text("the limit is 600")
    page.get_by_role("slider").fill("200")
    expect(page.get_by_role("alert")).to_have_count(0)
    forgive(page, "status of 400")


def test_back_gives_up_a_variation_that_is_loading(page):
    page.goto(SMALL)
    page.get_by_role("button", name="Rotate A").click()
    expect_side(page, "a", MOTIF.rotated(1))
    with held(page, "**/play?*") as next_request:
        page.get_by_role("button", name="Reverse A").click()
        page.get_by_role("button", name="Rotate B").click()
        late = next_request()
        page.go_back()
        expect_side(page, "a", MOTIF)
        late.continue_()
    assert downloaded(page, "MIDI") == render(MOTIF, ENTRIES, "mid") and page.url.endswith(SMALL)
    expect_side(page, "a", MOTIF)


def test_with_no_network_the_controls_keep_to_the_address(page):
    page.goto(SMALL)
    page.context.set_offline(True)
    page.get_by_role("slider").fill("60")
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    expect(page.locator(".reading")).to_have_text("90")
    page.context.set_offline(False)
    page.get_by_role("button", name="Try again").click()
    page.wait_for_url("**tempo=60**")
    expect(page.locator(".reading")).to_have_text("60")
    expect(page.get_by_role("alert")).to_have_count(0)
    forgive(page, "ERR_INTERNET_DISCONNECTED")


def test_what_a_melody_overrules_is_disabled_and_kept(page):
    page.goto(f"{SMALL}&scale=dorian")
    type_in(page, "Or a melody", "D4")
    for name in "scale", "root", "pitches":
        expect(page.locator(f"#stage [name={name}]")).to_be_disabled()
    type_in(page, "Or a melody", "")
    expect(page.locator("select[name=scale]")).to_be_enabled()
    expect(page.locator("select[name=scale]")).to_have_value("dorian")


def test_the_sound_is_of_the_kind_that_a_phone_plays_in_silent_mode(page):
    """Chromium has no audio session, so this sees only that the page asks for it in time."""
    page.add_init_script("navigator.audioSession = { type: 'auto' }")
    page.goto(SMALL)
    hear(page, 1)
    assert page.evaluate("navigator.audioSession.type") == "playback"


def test_code_cannot_be_copied_before_it_has_come(page):
    page.goto(SMALL)
    copy = page.get_by_role("button", name="Copy the code")
    with held(page, "**/play.*") as next_request:
        page.get_by_text("Code to paste").click()
        code = next_request()
        assert copy.is_disabled()
        code.continue_()
    copy.click()
    expect(page.get_by_text("Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") != ""


def test_drums_take_the_place_of_pitches(page):
    page.goto(f"{SMALL}&tempo=400")
    expect(page.get_by_label("Drums, one")).to_be_hidden()
    page.locator("select[name=instrument]").select_option("drums")
    expect(page.get_by_label("Or pitches")).to_be_hidden()
    type_in(page, "Drums, one", "kick, cowbell")
    expect(page.locator(".voices small")).to_have_text(["kick", "cowbell"] * 2)
    assert set(hear(page, 6)[1]) == {35, 73}  # 60 Hz and 560 Hz


def test_only_a_muted_voice_is_struck_through(page):
    page.goto(f"{SMALL}&mute=2")
    lines = page.eval_on_selector_all(
        ".voices label", "all => all.map((each) => getComputedStyle(each).textDecorationLine)"
    )
    assert lines == ["none", "line-through", "none", "none"]


def test_markup_in_every_field_stays_text(page):
    page.goto(SMALL)
    for label, instrument in (("Or pitches", "harp"), ("Metre", "harp"), ("Drums, one", "drums")):
        page.locator("select[name=instrument]").select_option(instrument)
        type_in(page, label, MARKUP)
        expect(page.get_by_role("alert")).to_contain_text("><b")
        assert page.locator("#typed, main img").count() == 0 and "typed" not in page.url
        type_in(page, label, "")
        expect(page.get_by_role("alert")).to_be_hidden()
    for name, right in (("Period", "12"), ("Motif", "0,1,5"), ("Entries", "0,3,6,9")):
        field = page.get_by_role("textbox", name=name, exact=True)
        field.fill(MARKUP)
        if name == "Period":
            page.get_by_role("textbox", name="Motif").fill("0")
        submit(page)
        expect(page.get_by_role("alert")).to_be_visible()
        expect(field).to_have_value(MARKUP)
        assert page.locator("#typed, main img").count() == 0
        field.fill(right)
    submit(page)
    expect(page.locator("select[name=instrument]")).to_have_value("drums")
    forgive(page, "status of 400")


def test_a_melody_is_heard_and_engraved(page):
    page.goto(f"{SMALL}&tempo=300")
    expect(page.locator("#pace .seconds")).to_have_text("0.6")
    type_in(page, "Or a melody", "D4 F#4 A4")
    type_in(page, "Transpositions", "0 12")
    type_in(page, "Or instruments", "harp, violin")
    page.wait_for_url(lambda url: "violin" in url and "transpose" in url)
    notes = {
        (a + b) % 12: key + 12 * (k % 2)
        for a, key in zip((0, 1, 5), (62, 66, 69), strict=True)
        for k, b in enumerate((0, 3, 6, 9))
    }
    assert hear(page, 12)[1] == [notes[pulse] for pulse in range(12)]
    page.locator("#score").scroll_into_view_if_needed()
    expect(page.locator(".sheet")).to_contain_text("Voice 2, violin")
    expect(page.locator(".sheet .note")).to_have_count(24)


def test_the_pages_of_the_score_turn(page):
    page.goto(f"{CANON}?cycles=4")
    page.get_by_role("link", name="Skip the controls").press("Enter")
    expect(page.locator("#engraved")).to_contain_text("Page 1 of")
    page.get_by_role("button", name="Next page").click()
    expect(page.locator("#engraved")).to_contain_text("Page 2 of")
    expect(page.locator(".sheet")).not_to_contain_text("Voice 1")


def test_a_mistake_in_a_hidden_field_blocks_nothing(page):
    page.goto(f"{SMALL}&drums=kick")
    type_in(page, "Drums, one a voice", "gong")
    expect(page.get_by_role("alert")).to_contain_text("not a drum")
    page.locator("select[name=instrument]").select_option("harp")
    page.wait_for_url(lambda url: "harp" in url)
    expect(page.get_by_role("alert")).to_be_hidden()
    assert arguments(page)["drums"] == "kick"
    forgive(page, "status of 400")


def test_a_random_canon_plays_on(page):
    page.goto(f"{CANON}?tempo=300&instrument=harp")
    hear(page, 2)
    page.get_by_role("link", name="Random canon").click()
    page.wait_for_url(lambda url: "/play?" in url)
    assert len(hear_more(page, 4)[1]) == 4
    assert arguments(page).items() >= {"n": "72", "tempo": "300", "instrument": "harp"}.items()
    assert len(arguments(page)["b"].split(",")) == 6


def test_the_voices_are_one_stop_for_the_tab_key(page):
    page.goto("/play?n=150&a=0&b=I150")
    page.get_by_label("Voices enter one by one").focus()
    for key in ("Tab", "End", "ArrowLeft", "Space", "Tab"):
        page.keyboard.press(key)
    expect(page.locator("[name=solo]")).to_be_focused()
    page.wait_for_url(lambda url: "mute=149" in url)


def test_how_it_is_built_follows_the_canon_and_its_parts_play(page):
    page.goto("/play?n=72&a=0,8,16,18,26,34&b=0,1,4,7,13,24,28,37,43,48,49,52")
    built = page.locator("#built")
    expect(built).to_contain_text("every onset of A is even")
    expect(built.locator("sub").first).to_have_text("72")
    expect(built.locator(".tile")).to_have_count(12)
    page.get_by_role("button", name="Rotate A").click()
    expect(built).to_contain_text("every onset of A is odd")
    canon = Canon(*(Rhythm(72, map(int, arguments(page)[side].split(","))) for side in "ab"))
    assert downloaded(page, "The torus as SVG") == render_torus(canon, "svg")
    assert downloaded(page, "The torus as TikZ") == render_torus(canon, "tex")
    page.get_by_role("link", name="Play the odd layer").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("A tiling canon of period 36")
    assert len(hear(page, 6)[0]) == 6
    page.go_back()
    expect(built).to_contain_text("every onset of A is odd")
