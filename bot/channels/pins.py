"""Format a location that somebody shared from a map."""


def pin(latitude: object, longitude: object) -> str:
    """Return "latitude, longitude" to about ten metres, or "" if they are not valid."""
    try:
        north, east = float(str(latitude)), float(str(longitude))
    except ValueError:
        return ""
    return f"{north:.4f}, {east:.4f}" if abs(north) <= 90 and abs(east) <= 180 else ""
