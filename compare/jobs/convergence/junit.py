"""JUnit XML, for a CI server. Only a pass is green: an inconclusive ladder has shown nothing."""

from pathlib import Path
from xml.etree import ElementTree

from ...report.escape import one_line, printable
from ...report.files import write_files
from .results import Report
from .text import study_text


def write_junit(report: Report, path: Path) -> None:
    suites = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(suites, "testsuite", name="eddybench")
    for study in report.studies:
        name = one_line(f"{study.case.name}, order {study.order}")
        test = ElementTree.SubElement(suite, "testcase", classname="eddybench", name=name)
        if study.verdict == "pass":
            ElementTree.SubElement(test, "system-out").text = study_text(study)
            continue
        reasons = [f"[{diagnosis.code}] {diagnosis.message}" for diagnosis in study.diagnoses]
        reasons += [finding.message for finding in study.findings if finding.verdict == study.verdict]
        message = one_line(f"{study.verdict}: {reasons[0]}")
        ElementTree.SubElement(test, "failure", type=study.verdict, message=message).text = study_text(study)
    if report.error:
        test = ElementTree.SubElement(suite, "testcase", classname="eddybench", name="solver run")
        ElementTree.SubElement(test, "error", message=one_line(report.error)[:200]).text = printable(report.error)
    counts = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for element in (suites, suite):
        element.attrib |= {key: str(len(suite.findall(f".//{tag}"))) for key, tag in counts.items()}
    ElementTree.indent(suites)
    write_files(path.parent, {path.name: ElementTree.tostring(suites, "utf-8", xml_declaration=True) + b"\n"})
