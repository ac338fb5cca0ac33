namespace Dnp3Outstation.Gateway.Sites;

/// <summary>
/// Standard input, held back until every outstation runs. A line that was piped in early would otherwise be a starting value, with no
/// event, for those that start after it.
/// </summary>
internal sealed class HeldInput(Func<Stream> open, Task released) : TextReader
{
    private StreamReader? _reader;

    private StreamReader Reader
    {
        get
        {
            released.Wait();
            return _reader ??= new(open(), detectEncodingFromByteOrderMarks: true);
        }
    }

    public override int Read() => Reader.Read();

    public override int Peek() => Reader.Peek();

    public override string? ReadLine() => Reader.ReadLine();
}
