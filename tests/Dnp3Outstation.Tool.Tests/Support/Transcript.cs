using System.Text;

namespace Dnp3Outstation.Tool.Tests.Support;

/// <summary>Keeps what is written, with \n for line ends, and lets a test wait for a line.</summary>
internal sealed class Transcript : TextWriter
{
    private readonly StringBuilder _text = new();
    private TaskCompletionSource _grown = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _awaited;

    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(char value) => Write(value.ToString());

    public override void WriteLine(string? value) => Write(value + "\n");

    public override void Write(string? value)
    {
        lock (_text)
        {
            _text.Append(value?.Replace("\r", "", StringComparison.Ordinal));
            _grown.SetResult();
            _grown = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    /// <summary>The first whole line with this text, after the line that was last awaited.</summary>
    public async Task<string> AwaitLineAsync(string containing)
    {
        while (true)
        {
            Task grown;
            lock (_text)
            {
                var text = _text.ToString();
                var found = text.IndexOf(containing, _awaited, StringComparison.Ordinal);
                if (found >= 0 && text.IndexOf('\n', found) is >= 0 and var end)
                {
                    _awaited = end + 1;
                    return text[(text.LastIndexOf('\n', found) + 1)..end];
                }

                grown = _grown.Task;
            }

            await grown.WaitAsync(ToolRun.Patience);
        }
    }

    public override string ToString()
    {
        lock (_text)
        {
            return _text.ToString();
        }
    }
}
