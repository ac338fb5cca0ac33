using System.Text;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>A line for a terminal, with the parameter of its ANSI colour or weight.</summary>
internal readonly record struct ScreenLine(string Text, int Style = 0)
{
    public const int Bold = 1, Red = 31, Yellow = 33, Cyan = 36, Grey = 90;

    public override string ToString() => Style == 0 ? Text : $"\e[{Style}m{Text}\e[0m";
}

/// <summary>
/// A block at the bottom of a terminal that is drawn again and again, and lines that stay above it. Between drawings the cursor
/// rests at the block's start, so whatever is written next covers the block.
/// </summary>
internal sealed class LiveScreen(TextWriter output)
{
    private const string EraseLine = "\e[2K", EraseBelow = "\e[J";
    private const string Begin = "\e[?25l\e[?7l", Wrap = "\e[?7h", ShowCursor = "\e[?25h";

    private int _height;

    public void Draw(IEnumerable<ScreenLine> lasting, IReadOnlyList<ScreenLine> block)
    {
        var text = new StringBuilder();
        foreach (var line in lasting)
        {
            // A long line runs on into the next row, so all of the old block goes first.
            text.Append(text.Length == 0 ? $"{EraseLine}\r\n{EraseBelow}\e[A" : "").Append(line).Append("\r\n");
        }

        // The block's lines must not wrap, or the way back up would be longer than their number.
        text.Append(Begin).AppendJoin("", block.Select(line => $"{EraseLine}{line}\r\n")).Append(EraseBelow).Append(Wrap);
        _height = block.Count;
        output.Write(text.Append(_height > 0 ? $"\e[{_height}A" : "").ToString());
    }

    /// <summary>Leaves the block as it is, and the cursor under it.</summary>
    public void End() => output.Write(new string('\n', _height) + ShowCursor);
}
