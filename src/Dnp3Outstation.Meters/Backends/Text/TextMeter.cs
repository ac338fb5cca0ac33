using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>
/// The <c>stdin</c> backend, over any reader and writer. It takes lines of <c>NAME VALUE</c>, and answers each with <c>ok</c> once a master
/// would see the value and it is stored, or with <c>error: why</c>. Commands succeed and are written as lines that start with
/// <c>command</c>. At the end of the input the points keep their last values. It closes neither the reader nor the writer.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to release.")]
public sealed class TextMeter : IMeterBackend
{
    // Lines that are already waiting share one wait for the disk.
    private const int MostLinesAtOnce = 1024;

    private readonly TextReader _input;
    private readonly TextWriter _output;
    private readonly Channel<string> _lines = Channel.CreateBounded<string>(MostLinesAtOnce);
    private readonly SemaphoreSlim _writing = new(1);
    private readonly SemaphoreSlim _taking = new(1);
    private int _isReading;

    /// <summary>Creates a meter that starts to read when its first outstation starts.</summary>
    public TextMeter(TextReader input, TextWriter output)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        _input = input;
        _output = output;
    }

    /// <inheritdoc/>
    public bool EchoesOutputs => true;

    /// <inheritdoc/>
    public async Task RunAsync(MeterContext context, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(context);
        if (Interlocked.Exchange(ref _isReading, 1) == 0)
        {
            // Reading a console blocks and cannot be cancelled, so it gets a thread that does not keep the process alive.
            new Thread(() => ReadLines(context)) { IsBackground = true, Name = "Text meter" }.Start();
        }

        var parser = new ReadingParser();
        List<string> answers = [];
        while (await _lines.Reader.WaitToReadAsync(cancellationToken).ConfigureAwait(false))
        {
            await _taking.WaitAsync(cancellationToken).ConfigureAwait(false);
            try
            {
                TakeLines(context, parser, answers, cancellationToken);
                await AnswerAsync(context, answers, cancellationToken).ConfigureAwait(false);
            }
            finally
            {
                _taking.Release();
            }
        }
    }

    /// <inheritdoc/>
    public async ValueTask<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken)
    {
        if (CommandText.Describe(command) is not { } text)
        {
            return CommandResult.NotSupported;
        }

        await WriteAsync(["command " + text], cancellationToken).ConfigureAwait(false);

        // A script need not act on a reset, so the outstation makes it.
        return command is ResetCommand ? CommandResult.NotSupported : CommandResult.Success;
    }

    /// <summary>Waits until the lines in hand have been answered, and takes no more until <see cref="Resume"/>.</summary>
    /// <returns>False if that took too long. The meter is then not paused.</returns>
    internal Task<bool> PauseAsync(TimeSpan longestWait) => _taking.WaitAsync(longestWait);

    internal void Resume() => _taking.Release();

    private void TakeLines(MeterContext context, ReadingParser parser, List<string> answers, CancellationToken cancellationToken)
    {
        answers.Clear();
        while (answers.Count < MostLinesAtOnce && !cancellationToken.IsCancellationRequested && _lines.Reader.TryRead(out var line))
        {
            var (reading, error) = parser.Parse(line, context.Quantities);
            if (reading is { } good)
            {
                context.Publish(good);
                answers.Add("ok");
            }
            else if (error is not null)
            {
                answers.Add("error: " + error);
            }
        }
    }

    private async Task AnswerAsync(MeterContext context, List<string> answers, CancellationToken cancellationToken)
    {
        try
        {
            await context.WaitUntilDurableAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (Exception exception) when (!cancellationToken.IsCancellationRequested)
        {
            var failure = "error: the value is shown but not stored: " + PlainText.Escape(exception.Message);
            answers = answers.ConvertAll(answer => answer == "ok" ? failure : answer);
        }

        try
        {
            await WriteAsync(answers, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception exception) when (exception is IOException or ObjectDisposedException)
        {
            // The values are good even if nobody listens to the answers.
            context.Logger.TextFailed(exception.Message);
        }
    }

    private async Task WriteAsync(List<string> lines, CancellationToken cancellationToken)
    {
        await _writing.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            foreach (var line in lines)
            {
                await _output.WriteLineAsync(line).ConfigureAwait(false);
            }

            await _output.FlushAsync(cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            _writing.Release();
        }
    }

    private void ReadLines(MeterContext context)
    {
        try
        {
            while (_input.ReadLine() is { } line)
            {
                _lines.Writer.WriteAsync(line).AsTask().GetAwaiter().GetResult();
            }
        }
        catch (Exception exception)
        {
            context.Logger.TextFailed(exception.Message);
        }

        _lines.Writer.Complete();
    }
}
