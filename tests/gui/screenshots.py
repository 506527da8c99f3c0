"""Makes the manual's screenshots from the real window.

xvfb-run -s "-screen 0 1366x768x24" python -m tests.gui.screenshots
"""

import os
import tempfile
import time
from pathlib import Path

IMAGES = Path(__file__).parents[2] / "docs" / "images"


def main():
    from PIL import Image

    from gui import app, dialogs
    from gui.window import MainWindow
    from tests.gui.robot import Robot

    app.application()
    dialogs.ask_unsaved = lambda *_: "discard"
    window = MainWindow(remember=False)
    robot = Robot(window)
    window.resize(1366, 730)
    window.show()
    window.start()

    def shot(name):
        robot.settle()
        pause = time.monotonic() + 0.5  # for a figure to be drawn again at its final size
        robot.until(lambda: time.monotonic() > pause)
        robot.settle()
        robot.until(lambda: not window.cancel.isVisible())
        window.grab().save(str(IMAGES / f"{name}.png"))
        Image.open(IMAGES / f"{name}.png").convert("RGB").save(IMAGES / f"{name}.png", optimize=True)

    IMAGES.mkdir(exist_ok=True)
    shot("welcome")
    robot.click(window.welcome.cards["cobia"])
    shot("index")
    robot.go("Data")
    shot("data")
    page = robot.go("Filters")
    robot.row(page.list, "10.")
    robot.tick(page.editor.editors["values"], "half day")
    shot("filters")
    robot.click("Undo")
    robot.go("Model")
    shot("model")
    robot.click(robot.go("What if").run)
    shot("what-if")
    robot.go("Report")
    shot("report")
    window.close_project()
    robot.click(window.welcome.cards["fleet"])
    robot.go("Maps")
    shot("maps")
    window.close()
    robot.until(lambda: not window.isVisible())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"CPUE_HOME": home, "OPENBLAS_NUM_THREADS": "1"}
        main()
