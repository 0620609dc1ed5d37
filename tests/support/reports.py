"""The data inside report.html."""
import base64
import json
import re
import zlib


def parts_of(page):
    return {name: json.loads(zlib.decompress(base64.b64decode(packed)))
            for name, packed in re.findall(r'data-part="([\w-]+)">([^<]*)',
                                           page)}
