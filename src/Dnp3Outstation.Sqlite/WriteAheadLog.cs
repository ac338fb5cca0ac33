using System.Buffers.Binary;

namespace Dnp3Outstation.Sqlite;

/// <summary>
/// Looks for damage in SQLite's write-ahead log, which SQLite itself drops from the first bad frame on without a word. The layout is
/// that of https://www.sqlite.org/fileformat2.html, section 4.
/// </summary>
internal static class WriteAheadLog
{
    private const int HeaderSize = 32, PageSizeAt = 8, SaltsAt = 16, ChecksumAt = 24;
    private const int FrameHeaderSize = 24, PagesAfterCommitAt = 4, FrameSaltsAt = 8, FrameChecksumAt = 16;
    private const int SaltsSize = 8;
    private const uint LittleEndianMagic = 0x377F0682, BigEndianMagic = 0x377F0683;

    /// <summary>
    /// A write torn by a crash damages only the last commit, which was never reported. A bad frame with two commits at or behind it was in
    /// a commit that had been synced. Frames from before the log last started over have other salts, and do not count.
    /// </summary>
    public static bool IsDamaged(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > HeaderSize })
        {
            return false;
        }

        using var log = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var header = new byte[HeaderSize];
        log.ReadExactly(header);
        var magic = Word(header);
        var isBigEndian = magic == BigEndianMagic;
        var checksum = Add(0, header.AsSpan(0, ChecksumAt), isBigEndian);
        var pageSize = Word(header.AsSpan(PageSizeAt));
        if (magic is not (LittleEndianMagic or BigEndianMagic) || pageSize > 65536 || pageSize % 512 != 0
            || checksum != BinaryPrimitives.ReadUInt64BigEndian(header.AsSpan(ChecksumAt)))
        {
            // The header is synced before any frame is written.
            return true;
        }

        var frame = new byte[FrameHeaderSize + pageSize];
        var isBroken = false;
        var lostCommits = 0;
        while (log.ReadAtLeast(frame, frame.Length, throwOnEndOfStream: false) == frame.Length)
        {
            var isCurrent = frame.AsSpan(FrameSaltsAt, SaltsSize).SequenceEqual(header.AsSpan(SaltsAt, SaltsSize));
            checksum = Add(Add(checksum, frame.AsSpan(0, FrameSaltsAt), isBigEndian), frame.AsSpan(FrameHeaderSize), isBigEndian);
            isBroken |= !isCurrent || checksum != BinaryPrimitives.ReadUInt64BigEndian(frame.AsSpan(FrameChecksumAt));
            lostCommits += isBroken && isCurrent && Word(frame.AsSpan(PagesAfterCommitAt)) != 0 ? 1 : 0;
        }

        return lostCommits > 1;
    }

    private static uint Word(ReadOnlySpan<byte> octets, bool isBigEndian = true) =>
        isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(octets) : BinaryPrimitives.ReadUInt32LittleEndian(octets);

    // The checksum is two words, kept here as the halves of one number.
    private static ulong Add(ulong checksum, ReadOnlySpan<byte> octets, bool isBigEndian)
    {
        var first = (uint)(checksum >> 32);
        var second = (uint)checksum;
        for (; !octets.IsEmpty; octets = octets[8..])
        {
            first += Word(octets, isBigEndian) + second;
            second += Word(octets[4..], isBigEndian) + first;
        }

        return ((ulong)first << 32) | second;
    }
}
