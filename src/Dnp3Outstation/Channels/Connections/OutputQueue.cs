using System.Buffers;

namespace Dnp3Outstation.Channels;

/// <summary>Octets that wait to be written. It holds no buffer while it is empty. The owner locks.</summary>
internal sealed class OutputQueue(int limit)
{
    public const int DefaultLimit = 256 * 1024;

    private byte[] _buffer = [];
    private bool _isLent;
    private int _start;
    private int _count;

    public bool IsEmpty => _count == 0;

    public string Overflow => $"the peer does not read, and more than {limit} octets are waiting for it";

    /// <summary>Valid while the owner holds its lock.</summary>
    public ReadOnlySpan<byte> Waiting => _buffer.AsSpan(_start, _count);

    public static void CheckLimit(int limit) => Setting.InRange("MaxQueuedOctets", limit, 4096, 64 * 1024 * 1024);

    /// <summary>The waiting octets. They stay valid, whatever is appended meanwhile, until the next <see cref="Consume"/>.</summary>
    public ReadOnlyMemory<byte> Lend()
    {
        _isLent = _count > 0;
        return _buffer.AsMemory(_start, _count);
    }

    public bool TryAppend(ReadOnlySpan<byte> octets)
    {
        // One write is always taken, or a large fragment could never be sent.
        if (_count > 0 && _count + octets.Length > limit)
        {
            return false;
        }

        if (_start + _count + octets.Length > _buffer.Length)
        {
            var larger = ArrayPool<byte>.Shared.Rent((2 * _count) + octets.Length);
            Waiting.CopyTo(larger);
            ChangeBuffer(larger);
        }

        octets.CopyTo(_buffer.AsSpan(_start + _count));
        _count += octets.Length;
        return true;
    }

    public void Consume(int octets)
    {
        _start += octets;
        _count -= octets;
        _isLent = false;
        if (_count == 0)
        {
            ChangeBuffer([]);
        }
    }

    private void ChangeBuffer(byte[] next)
    {
        // A write may still be reading a lent buffer, so that one is left to the garbage collector.
        if (_buffer.Length > 0 && !_isLent)
        {
            ArrayPool<byte>.Shared.Return(_buffer);
        }

        _buffer = next;
        _start = 0;
        _isLent = false;
    }
}
