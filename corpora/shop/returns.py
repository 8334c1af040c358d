"""What comes back, and what is paid for it."""

from decimal import Decimal


def refund_total(order, rates):
    total = Decimal(0)
    for line in order.lines:
        price = line.unit_price * line.quantity
        if line.discount:
            price -= price * line.discount / 100
        price -= restocking_fee(line)
        total += price * (1 + rates[line.tax_class])
    return total.quantize(Decimal("0.01"))


def restocking_fee(line):
    if line.is_faulty:
        return 0
    return line.quantity * 2
