"""The archive in S3, where an object appears whole or not at all."""

import io
from typing import Any

from botocore.config import Config
from botocore.exceptions import ClientError
from django.core.files import File
from storages.backends.s3 import S3Storage

# About 40 minutes of a 50 Hz stream, so that the last steps of a bisection cost no request.
_BLOCK_BYTES = 256 * 1024


class BucketStorage(S3Storage):
    """Reads only the bytes that are asked for, where S3Storage would fetch the whole day."""

    client_config = Config(connect_timeout=5, read_timeout=30, retries={"mode": "standard"})

    def _open(self, name: str, mode: str = "rb") -> File:
        ranges = _Ranges(self.connection.meta.client, self.bucket_name, self._normalize_name(name))
        return File(io.BufferedReader(ranges, _BLOCK_BYTES), name)


class _Ranges(io.RawIOBase):
    """One version of an object. Once another has replaced it, it counts as gone."""

    def __init__(self, client: Any, bucket: str, key: str) -> None:
        self._client, self._where, self._at = client, {"Bucket": bucket, "Key": key}, 0
        head = self._ask("head_object")
        self._size, self._where["IfMatch"] = head["ContentLength"], head["ETag"]

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = (0, self._at, self._size)[whence] + offset
        return self._at

    def readall(self) -> bytes:
        return self._take(self._size)

    def readinto(self, buffer: Any) -> int:
        data = self._take(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def _take(self, count: int) -> bytes:
        stop = min(self._at + count, self._size)
        if stop <= self._at:
            return b""
        data = self._ask("get_object", Range=f"bytes={self._at}-{stop - 1}")["Body"].read()
        self._at += len(data)
        return data

    def _ask(self, action: str, **more: str) -> Any:
        try:
            return getattr(self._client, action)(**self._where, **more)
        except ClientError as error:
            if error.response["ResponseMetadata"]["HTTPStatusCode"] in (404, 412):
                raise FileNotFoundError(self._where["Key"]) from error
            raise
