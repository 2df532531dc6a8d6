"""Compares `wythe validate` with `ifcopenshell.validate`, record by record, and prints where they differ.

`benches/validate compare` runs it, with what it needs. The status is 1 if they differ anywhere.
"""

import argparse
import json
import re
import subprocess
import sys
from collections import defaultdict

import ifcopenshell.validate

# The instance number, or None for the whole file, and the EXPRESS rule's name or "schema".
Key = tuple[int | None, str]
# IfcOpenShell counts these among its schema checks, whether or not it runs the rules. It blames the first of
# two namesakes and Wythe the second, so they are compared as faults of the whole file.
IDENTITY_RULES = ("IfcRoot.UR1", "IfcApplication.UR1", "IfcApplication.UR2")


def own_findings(wythe: str, path: str, rules: bool) -> dict[Key, str]:
    output = subprocess.run([wythe, "validate", path, "--json"], capture_output=True, check=False).stdout
    found: dict[Key, str] = {}
    for finding in json.loads(output)["findings"]:
        rule = finding["rule"]
        if rule in IDENTITY_RULES:
            found[None, rule] = finding["message"]
        elif finding["kind"] == "schema" or rule == "PJS003":
            found[finding["id"], "schema"] = f"{rule}: {finding['message']}"
        elif finding["kind"] == "where" and rules:
            # IfcOpenShell names a global rule without its label.
            found[finding["id"], rule if finding["id"] else rule.split(".")[0]] = finding["message"]
    return found


def peer_findings(path: str, rules: bool) -> dict[Key, str]:
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(path, logger, express_rules=rules)
    found: dict[Key, str] = {}
    for statement in logger.statements:
        number = re.match(r"#(\d+)", str(statement.get("instance")))
        rule = "schema" if statement.get("type") == "schema" else str(statement.get("attribute"))
        message = " ".join(statement["message"].split())
        identity = next((name for name in IDENTITY_RULES if f"Rule {name}" in message), None)
        found[int(number[1]) if number and not identity else None, identity or rule] = message
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wythe")
    parser.add_argument("files", nargs="+")
    parser.add_argument("--rules", action="store_true", help="compare the EXPRESS rules too, which is slow")
    arguments = parser.parse_args()
    differs = False
    for path in arguments.files:
        own, peer = own_findings(arguments.wythe, path, arguments.rules), peer_findings(path, arguments.rules)
        print(f"{path}: {len(own.keys() & peer.keys())} findings in common", flush=True)
        for name, these, others in (("Wythe", own, peer), ("IfcOpenShell", peer, own)):
            by_rule = defaultdict(list)
            for (number, rule), message in these.items():
                if (number, rule) not in others:
                    label = message.split(":")[0] if these is own and rule == "schema" else rule
                    by_rule[label].append((number, message))
            for rule, findings in by_rule.items():
                number, message = findings[0]
                print(f"  only {name}: {len(findings)} of {rule}, as #{number}: {message[:300]}", flush=True)
                differs = True
    return int(differs)


if __name__ == "__main__":
    sys.exit(main())
