import fockcheck as fc


def verdict(claim, header="", wires=3, **options):
    program = f'wires {wires}\nsymbol a, b, t\noutcome s, u, v\n{header}\nclaim "x": {claim}'
    return fc.verify_text(program, **options).claims[0]
