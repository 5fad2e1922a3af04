import pytest

from tests.readers.wrapping import LOGO, mail, word_notice
from tests.servers import Site, migrated

pytestmark = pytest.mark.stack


def test_receive_from_a_script(tmp_path):
    site = Site(tmp_path).copy_of(migrated())
    (tmp_path / "in.eml").write_bytes(mail(files={"notice.docx": word_notice()}))
    (tmp_path / "logo.png").write_bytes(LOGO)
    paths = [str(tmp_path / each) for each in ("gone.pdf", "logo.png", "in.eml")]

    done = site.run("receive", *paths, check=False)
    assert [line.split("\t")[:2] for line in done.stdout.splitlines()] == [
        ["passed_over", "in.eml / body"],
        ["draft", "in.eml / notice.docx"],
    ]
    assert done.returncode == 2
    assert "gone.pdf: No such file" in done.stderr
    assert "logo.png: This file is an image" in done.stderr

    assert "repeat\tin.eml / notice.docx" in site.run("receive", paths[2]).stdout
    assert "no administrator yet" in site.run("serve", "--port", "0", check=False).stderr
