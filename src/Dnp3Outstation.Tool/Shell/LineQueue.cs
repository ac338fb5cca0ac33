using System.Text;

namespace Dnp3Outstation.Tool.Shell;

/// <summary>Writes lines on a thread of its own, so that a slow reader delays nobody. What does not fit is counted, and reported.</summary>
internal sealed class LineQueue(TextWriter writer) : IDisposable
{
    private const int MostCharacters = 1 << 20;
    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(2);

    private readonly object _gate = new();
    private StringBuilder _waiting = new();
    private Thread? _thread;
    private int _dropped;
    private bool _isClosed;

    public void Add(string line)
    {
        lock (_gate)
        {
            if (_waiting.Length >= MostCharacters)
            {
                _dropped++;
                return;
            }

            _waiting.AppendLine(line);
            Monitor.Pulse(_gate);
            if (_thread is null)
            {
                _thread = new(Write) { IsBackground = true, Name = "Output" };
                _thread.Start();
            }
        }
    }

    /// <summary>Waits a short while for the lines that are still queued.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.Pulse(_gate);
        }

        _thread?.Join(LongestDrain);
    }

    private void Write()
    {
        while (Take() is { } lines)
        {
            try
            {
                writer.Write(lines);
            }
            catch (IOException)
            {
                // The reader has gone or the disk is full. There is nowhere to say so, and serving matters more.
            }
        }
    }

    private string? Take()
    {
        lock (_gate)
        {
            while (_waiting.Length == 0 && !_isClosed)
            {
                Monitor.Wait(_gate);
            }

            if (_dropped > 0)
            {
                _waiting.Append("warning: ").Append(_dropped).AppendLine(" lines were left out, because the output was not being read.");
            }

            var lines = _waiting.Length == 0 ? null : _waiting.ToString();
            _waiting = new();
            _dropped = 0;
            return lines;
        }
    }
}
