"""The router: navigation and the controls that every page shares."""

from bankaccess.ui import controls, frame, navigation, waiting

frame.set_up()
page = navigation.current_page()
with frame.explaining_errors():
    waiting.read_link()
    controls.draw(page.url_path)
    try:
        waiting.explain(page.url_path)
        navigation.run(page)
    finally:
        waiting.write_link()
