using System.Buffers;

namespace Dnp3Outstation.Serial;

/// <summary>
/// Removes our own transmissions from what a line delivers. Octets that match are held back until the whole echo has come, so that
/// nothing is lost when it turns out that another station sent them.
/// <para>
/// It expects nothing, or the rest of the oldest transmission. A whole match moves on to the next transmission, and so does an echo that is
/// overdue. An octet that differs releases what was held back, and ends all expectations.
/// </para>
/// </summary>
internal sealed class EchoFilter(TimeProvider time)
{
    // Covers an adapter's buffering and a busy machine.
    private static readonly TimeSpan Lateness = TimeSpan.FromSeconds(2);

    private readonly Queue<Transmission> _expected = new();
    private int _matched;

    public void Expect(ReadOnlySpan<byte> octets, TimeSpan timeOnLine)
    {
        lock (_expected)
        {
            ForgetOverdue();
            _expected.Enqueue(new(octets.ToArray(), time.GetTimestamp(), timeOnLine + Lateness));
        }
    }

    /// <summary>Passes on what is not an echo, and says whether there was any.</summary>
    public bool Filter(ReadOnlySpan<byte> received, IBufferWriter<byte> output)
    {
        lock (_expected)
        {
            ForgetOverdue();
            while (!received.IsEmpty && _expected.TryPeek(out var sent))
            {
                var common = received.CommonPrefixLength(sent.Octets.AsSpan(_matched));
                _matched += common;
                received = received[common..];
                if (_matched == sent.Octets.Length)
                {
                    _expected.Dequeue();
                    _matched = 0;
                }
                else if (!received.IsEmpty)
                {
                    output.Write(sent.Octets.AsSpan(0, _matched));
                    _expected.Clear();
                    _matched = 0;
                }
            }

            output.Write(received);
            return !received.IsEmpty;
        }
    }

    private void ForgetOverdue()
    {
        while (_expected.TryPeek(out var sent) && time.GetElapsedTime(sent.Started) > sent.Allowed)
        {
            _expected.Dequeue();
            _matched = 0;
        }
    }

    private sealed record Transmission(byte[] Octets, long Started, TimeSpan Allowed);
}
