"""Orders, from the basket to the door."""

from decimal import Decimal


def order_total(order, rates):
    total = Decimal(0)
    for line in order.lines:
        price = line.unit_price * line.quantity
        if line.discount:
            price -= price * line.discount / 100
        total += price * (1 + rates[line.tax_class])
    return total.quantize(Decimal("0.01"))


def is_late(order, today):
    return order.shipped is None and today > order.promised


def address_label(customer):
    lines = [customer.name.strip(), customer.street.strip()]
    if customer.flat:
        lines.append("Flat " + customer.flat)
    lines.append(customer.postcode.upper() + " " + customer.town)
    if customer.country != HOME_COUNTRY:
        lines.append(COUNTRY_NAMES[customer.country].upper())
    return "\n".join(lines)
