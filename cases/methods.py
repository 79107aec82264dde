"""The routes to the force: the key and the name of each."""

METHODS = {
    "stress": "Maxwell stress on one contour",
    "arkkio": "Arkkio",
    "virtual_work": "virtual work",
    "volume": "Lorentz + material",
    "power": "power balance",
    "stator": "stator reaction",
}
