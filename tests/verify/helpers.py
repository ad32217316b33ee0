from hypothesis import settings

import fockcheck as fc

IS_QUICK = settings().max_examples <= settings.get_profile("quick").max_examples
FEWER_WHEN_QUICK = settings(max_examples=15) if IS_QUICK else settings()


def verdict(claim, header="", wires=3, **options):
    program = f'wires {wires}\nsymbol a, b, t\noutcome s, u, v\n{header}\nclaim "x": {claim}'
    return fc.verify_text(program, **options).claims[0]
