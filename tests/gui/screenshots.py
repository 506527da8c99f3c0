"""Makes the manual's screenshots from the real window.

xvfb-run -s "-screen 0 1366x768x24" python -m tests.gui.screenshots
"""

import os
import tempfile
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
        if window.workspace and window.workspace.page.pane.chart.isVisible():
            window.workspace.page.pane.chart.redraw()
        robot.settle()
        robot.until(lambda: not window.cancel.isVisible())
        window.grab().save(str(IMAGES / f"{name}.png"))
        Image.open(IMAGES / f"{name}.png").convert("RGB").quantize(128, dither=Image.Dither.NONE).save(
            IMAGES / f"{name}.png", optimize=True
        )

    IMAGES.mkdir(exist_ok=True)
    shot("welcome")
    robot.click(window.welcome.cards["cobia"])
    shot("index")
    robot.go("Data")
    shot("data")
    robot.row(robot.go("Filters").list, "6.")
    shot("filters")
    robot.go("Model")
    shot("model")
    robot.click(robot.go("What if").run)
    shot("what-if")
    robot.pick(robot.go("Report").preview.section, "Results")
    shot("report")
    window.close()
    robot.until(lambda: not window.isVisible())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"CPUE_HOME": home, "OPENBLAS_NUM_THREADS": "1"}
        main()
