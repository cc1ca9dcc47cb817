"""What a table on screen says."""


def cells(view, *columns):
    """Of some columns, or of all."""
    model = view.model()
    columns = columns or range(model.columnCount())
    return [[model.index(row, column).data() for column in columns] for row in range(model.rowCount())]


def values(view, name):
    """One column of a result view, as it is held and not as it is written."""
    return [view.rows.record(row)[name] for row in range(view.rows.rowCount())]
