"""The stylesheet, with a `$name` for each of the theme's colours."""

from string import Template

_TONES = "".join(
    f"""
QLabel[tone="{tone}"] {{ color: ${tone}; }}
QPushButton[role="quiet"][tone="{tone}"] {{ color: ${tone}; }}
QLabel[role="badge"][tone="{tone}"] {{ background: ${tone}_wash; }}
QFrame[role="banner"][tone="{tone}"] {{ background: ${tone}_wash; border-left: 3px solid ${tone}; }}
QPushButton[role="due"][tone="{tone}"] {{ background: ${tone}_wash; border-color: ${tone}; }}
QFrame[role="unsigned"][tone="{tone}"] {{ border-color: ${tone}; }}
QFrame[role="signed"][tone="{tone}"] {{ background: ${tone}; border-color: ${tone}; }}
QProgressBar[tone="{tone}"]::chunk {{ background: ${tone}; }}"""
    for tone in ("good", "warn", "bad", "info")
)

STYLESHEET = Template(
    """
QWidget { color: $text; }
QWidget:disabled { color: $faint; }
QToolTip { color: $text; background: $surface; border: 1px solid $edge; padding: 4px 6px; }
QLabel[role="title"] { font-size: 18px; font-weight: 600; }
QLabel[role="subject"] { font-size: 15px; font-weight: 600; }
QLabel[role="heading"] { font-size: 11px; font-weight: 600; color: $muted; }
QLabel[role="strong"] { font-weight: 600; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="detail"] { font-size: 12px; }
QLabel[role="small"] { font-size: 11px; color: $muted; }
QLabel[role="figure"] { font-size: 22px; font-weight: 600; }
QLabel[role="due"] { font-size: 19px; font-weight: 600; }
QLabel[role="figure"][roomy="true"] { font-size: 30px; }
QLabel[role="verdict"] { font-size: 34px; font-weight: 600; }
QLabel[role="verdict"][roomy="true"] { font-size: 52px; }
QLabel[role="verdict"][long="true"] { font-size: 26px; padding: 4px 0; }
QLabel[role="verdict"][long="true"][roomy="true"] { font-size: 40px; }
QLabel[role="verdict"][void="true"] { color: $muted; text-decoration: line-through; }
QLabel[role="aloud"] { font-size: 15px; }
QLabel[role="aloud"][roomy="true"] { font-size: 19px; }
QLabel[role="stamp"] { font-size: 12px; font-weight: 600; color: $muted; border: 1px solid $muted;
    border-radius: 4px; padding: 2px 6px; qproperty-indent: 0; }
QFrame[role="unsigned"], QFrame[role="signed"], QFrame[role="void"] { background: $surface;
    border: 2px dashed $edge; border-radius: 6px; }
QFrame[role="signed"], QFrame[role="void"] { border-style: solid; }
QFrame[role="void"] { background: $raised; }
QLabel[role="badge"] { font-size: 11px; font-weight: 600; color: $muted; background: $line;
    border-radius: 4px; padding: 2px 5px; max-height: 16px; qproperty-indent: 0; }
QFrame[role="card"] { background: $surface; border: 1px solid $line; border-radius: 6px; }
QFrame[role="sheet"] { background: $surface; border: 1px solid $edge; border-radius: 8px; }
QFrame[role="bar"] { background: $surface; border: none; border-bottom: 1px solid $line; }
QFrame[role="rule"] { background: $line; border: none; }
QFrame[role="banner"] { border-radius: 3px; }
QFrame[role="scrim"] { background: rgba(8, 12, 20, 85); }
QFrame[role="quotation"] { background: $raised; border: none; border-left: 3px solid $edge; }

QPushButton, QToolButton { background: $surface; border: 1px solid $edge; border-radius: 5px;
    padding: 5px 12px; min-height: 16px; outline: none; }
QPushButton:hover, QToolButton:hover { background: $raised; border-color: $muted; }
QPushButton:pressed, QPushButton:checked, QToolButton:checked { background: $selected; border-color: $info; }
QPushButton[role="primary"] { background: $accent; border-color: $accent; color: white; font-weight: 600; }
QPushButton[role="primary"]:hover { background: $accent_hover; }
QPushButton[role="danger"] { background: $bad_wash; border-color: $bad; color: $bad; font-weight: 600; }
QPushButton[role="quiet"] { background: transparent; border-color: transparent; color: $info;
    padding: 3px 7px; }
QPushButton[role="quiet"]:hover, QPushButton[role="quiet"]:checked { background: $selected; }
QPushButton[role="choice"], QPushButton[role="due"] { padding: 0; }
QPushButton[role="due"] { background: $raised; border-color: $line; }
QPushButton:focus, QToolButton:focus { border: 2px solid $info; padding: 4px 11px; }
QPushButton[role="primary"]:focus { border-color: $text; }
QPushButton[role="quiet"]:focus { padding: 2px 6px; }
QPushButton[role="choice"]:focus { padding: 0; }
QPushButton:disabled { background: $raised; border-color: $line; color: $faint; }
QPushButton[role="quiet"]:disabled { background: transparent; border-color: transparent; }
QPushButton[drops="true"], QPushButton[drops="true"]:focus { padding-right: 20px; }
QPushButton::menu-indicator { image: url("$icons/down.svg"); width: 12px; height: 12px;
    subcontrol-position: right center; right: 5px; }

QLineEdit, QPlainTextEdit, QComboBox { background: $surface;
    border: 1px solid $edge; border-radius: 5px; padding: 4px 7px; min-height: 18px;
    selection-background-color: $accent; selection-color: white; placeholder-text-color: $faint; }
QLineEdit:focus, QPlainTextEdit:focus, QComboBox:focus { border: 2px solid $info; padding: 3px 6px; }
QLineEdit:disabled, QComboBox:disabled { background: $raised; border-color: $line; }
QLineEdit[tone="bad"] { border-color: $bad; }
QComboBox { combobox-popup: 0; }
QComboBox::drop-down { border: none; width: 22px; }
QComboBox::down-arrow, QHeaderView::down-arrow { image: url("$icons/down.svg"); width: 12px; height: 12px; }
QHeaderView::up-arrow { image: url("$icons/up.svg"); }
QCheckBox, QRadioButton { spacing: 7px; padding: 2px; border: 1px solid transparent; border-radius: 4px;
    outline: none; }
QCheckBox:focus, QRadioButton:focus { border-color: $info; }
QCheckBox::indicator, QRadioButton::indicator, QMenu::indicator, QAbstractItemView::indicator {
    width: 14px; height: 14px; background: $surface; border: 1px solid $faint; border-radius: 3px; }
QRadioButton::indicator { border-radius: 8px; }
QCheckBox::indicator:checked, QMenu::indicator:checked, QAbstractItemView::indicator:checked {
    background: $accent; border-color: $accent; image: url("$icons/check.svg"); }
QRadioButton::indicator:checked { background: $accent; border-color: $accent; image: url("$icons/dot.svg"); }
QCheckBox::indicator:checked:disabled, QRadioButton::indicator:checked:disabled {
    background: $faint; border-color: $faint; }

QTabWidget::pane { border: none; border-top: 1px solid $line; top: -1px; }
QTabBar { qproperty-drawBase: 0; outline: none; }
QTabBar::tab { background: transparent; color: $muted; padding: 6px 12px;
    border-bottom: 2px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:selected:focus { background: $selected; }
QTabBar::tab:disabled { color: $edge; }
QTabBar[role="nav"] { font-weight: 600; }
QTabBar[role="nav"]::tab { padding: 10px 12px; }
QFileDialog QToolButton, QFileDialog QToolButton:focus { padding: 2px; }
QTabBar QToolButton { padding: 0; border-radius: 0; border-color: $line; }

QSlider { min-height: 22px; }
QSlider::groove:horizontal { height: 4px; background: $edge; border-radius: 2px; }
QSlider::sub-page:horizontal { background: $accent; border-radius: 2px; }
QSlider::handle:horizontal { width: 12px; margin: -6px 0; border: 2px solid $accent; border-radius: 8px;
    background: $surface; }
QSlider::handle:horizontal:focus { background: $info; border-color: $text; }

QAbstractItemView { background: $surface; alternate-background-color: $raised; border: 1px solid $line;
    outline: none; selection-background-color: $selected; selection-color: $text; }
QAbstractItemView[role="flat"] { border-color: transparent; }
QAbstractItemView:focus { border-color: $info; }
QListView::item { padding: 4px 6px; }
QListView[role="flat"]::item { padding: 6px 10px; border-bottom: 1px solid $line;
    border-left: 3px solid transparent; }
QListView[role="flat"]::item:selected { border-left-color: $accent; }
QListView::item:selected { background: $selected; color: $text; }
QHeaderView { background: $surface; border: none; font-size: 11px; font-weight: 600; }
QHeaderView::section { background: $surface; color: $muted; border: none; border-bottom: 1px solid $line;
    padding: 4px 8px; }
QHeaderView::up-arrow, QHeaderView::down-arrow { subcontrol-origin: padding;
    subcontrol-position: top center; width: 8px; height: 8px; top: -1px; }
QScrollArea { background: transparent; border: none; }
QAbstractScrollArea[role="pages"] { background: $line; border: 1px solid $line; }
QAbstractScrollArea[role="pages"]:focus { border-color: $info; }
QScrollArea > QWidget#qt_scrollarea_viewport, QWidget#scrolled { background: transparent; }
QAbstractScrollArea::corner { background: transparent; }
QScrollBar { background: transparent; border: none; }
QScrollBar:vertical { width: 10px; }
QScrollBar:horizontal { height: 10px; }
QScrollBar::handle { background: $edge; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 28px; }
QScrollBar::handle:horizontal { min-width: 28px; }
QScrollBar::handle:hover { background: $faint; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QSplitter::handle { background: transparent; }
QSplitter::handle:hover { background: $line; }
QMenu { background: $surface; border: 1px solid $edge; padding: 4px; }
QMenu::item { padding: 5px 22px 5px 10px; border-radius: 4px; }
QMenu::item:selected { background: $selected; }
QMenu::item:disabled { color: $faint; }
QMenu::indicator { left: 5px; }
QMenu::separator { height: 1px; background: $line; margin: 4px 6px; }
QProgressBar { background: $line; border: none; border-radius: 2px; min-height: 4px; max-height: 4px;
    qproperty-textVisible: false; }
QProgressBar::chunk { background: $accent; border-radius: 2px; }
"""
    + _TONES
    + """
QLabel[inverse="true"][role] { color: $surface; border-color: $surface; }
"""
)
