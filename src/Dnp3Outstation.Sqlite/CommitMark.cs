using System.Buffers.Binary;
using Microsoft.Win32.SafeHandles;

namespace Dnp3Outstation.Sqlite;

/// <summary>
/// The number of the last commit, in a file of its own, because a log that is cut short or deleted looks to SQLite like one that was
/// never written. It is written after the commit and is not synced, so it can be behind the database but never ahead of it.
/// </summary>
internal sealed class CommitMark(string path) : IDisposable
{
    // The number and its complement.
    private const int Size = 2 * sizeof(long);

    private SafeFileHandle? _file;

    /// <summary>The number, or 0 if the file is missing or damaged.</summary>
    public long Read()
    {
        var octets = File.Exists(path) ? File.ReadAllBytes(path) : [];
        var number = octets.Length == Size ? BinaryPrimitives.ReadInt64LittleEndian(octets) : 0;
        return number != 0 && BinaryPrimitives.ReadInt64LittleEndian(octets.AsSpan(sizeof(long))) == ~number ? number : 0;
    }

    /// <summary>Takes the file's room on the disk, and makes sure that no number of an earlier store outlives a power failure.</summary>
    public void Open(long number)
    {
        _file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read);
        RandomAccess.SetLength(_file, Size);
        Write(number);
        RandomAccess.FlushToDisk(_file);
    }

    public void Note(long number)
    {
        try
        {
            if (_file is not null)
            {
                Write(number);
            }
        }
        catch (IOException)
        {
            // The commit stands, and a mark may be behind.
        }
    }

    public void Dispose()
    {
        _file?.Dispose();
        _file = null;
    }

    private void Write(long number)
    {
        Span<byte> octets = stackalloc byte[Size];
        BinaryPrimitives.WriteInt64LittleEndian(octets, number);
        BinaryPrimitives.WriteInt64LittleEndian(octets[sizeof(long)..], ~number);
        RandomAccess.Write(_file!, octets, fileOffset: 0);
    }
}
