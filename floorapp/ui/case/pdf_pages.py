"""A PDF on the screen, on paper or in a file of the user's choosing."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QWidget

from floorapp.records.pages import page_count, page_image
from floorapp.ui.kit.pdf_view import PdfView

_LETTER_POINTS = 612


def _image(pdf: bytes, index: int, scale: float) -> QImage:
    width, height, pixels = page_image(pdf, index, scale)
    return QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy()


def show_pdf(view: PdfView, pdf: bytes) -> None:
    view.show_lazily(
        page_count(pdf), lambda index: _image(pdf, index, max(view.pixels_wide(), 900) / _LETTER_POINTS)
    )


def paint_pages(printer: QPrinter, pdf: bytes) -> None:
    with QPainter(printer) as painter:
        for index in range(page_count(pdf)):
            if index:
                printer.newPage()
            image, room = _image(pdf, index, 4), painter.viewport()
            room.setSize(image.size().scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio))
            painter.drawImage(room, image)


def print_pdf(parent: QWidget, pdf: bytes) -> None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    dialog = QPrintDialog(printer, parent)
    dialog.accepted.connect(lambda: paint_pages(printer, pdf))
    dialog.finished.connect(dialog.deleteLater)
    QDialog.open(dialog)
