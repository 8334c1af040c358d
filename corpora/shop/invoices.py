"""Invoices and their reminders."""

from decimal import Decimal


def next_number(ledger):
    return max(ledger, default=0) + 1


def address_label(customer):
    # The post office wants the country in capitals.
    lines = [customer.name.strip(), customer.street.strip()]
    if customer.flat:
        lines.append("Flat " + customer.flat)
    lines.append(customer.postcode.upper() + " " + customer.town)
    if customer.country != HOME_COUNTRY:
        lines.append(COUNTRY_NAMES[customer.country].upper())
    return "\n".join(lines)


def reminder_days(invoice):
    yield from range(invoice.terms, 90, 14)


def amount_due(invoice, taxes):
    due = Decimal(0)
    for item in invoice.items:
        cost = item.unit_price * item.quantity
        if item.discount:
            cost -= cost * item.discount / 100
        due += cost * (1 + taxes[item.tax_class])
    return due.quantize(Decimal("0.05"))
