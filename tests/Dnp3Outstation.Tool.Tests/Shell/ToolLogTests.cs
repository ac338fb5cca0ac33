using Dnp3Outstation.Gateway.Sites;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Tool.Tests.Shell;

public class ToolLogTests
{
    [Fact]
    public async Task Text_can_neither_drive_the_terminal_nor_pass_for_an_entry()
    {
        var errors = new Transcript();
        using var log = new ToolLog(new(() => Stream.Null, TextWriter.Null, errors), time: new FakeTimeProvider(DateTimeOffset.UnixEpoch));
        log.CreateLogger("any").Caution("a\e[2J\rb\nerror: c");
        await errors.AwaitLineAsync("error: c");
        errors.ToString().Should().Be("1970-01-01T00:00:00.000Z warning: a\\u001B[2J\\u000Db\n    error: c\n");
    }

    [Fact]
    public async Task Lines_that_a_stalled_reader_has_no_room_for_are_counted()
    {
        var reader = new StalledWriter();
        using var lines = new LineQueue(reader);
        lines.Add("first");
        await reader.Stalled.Task.Limited();
        lines.Add(new('x', 1 << 20));
        lines.Add("lost");
        lines.Add("lost");
        reader.Resume.SetResult();
        (await reader.Text.AwaitLineAsync("left out")).Should().StartWith("warning: 2 lines");
        reader.Text.ToString().Should().NotContain("lost");
    }

    private sealed class StalledWriter : StringWriter
    {
        public TaskCompletionSource Stalled { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Resume { get; } = new();

        public Transcript Text { get; } = new();

        public override void Write(string? value)
        {
            Stalled.TrySetResult();
            Resume.Task.Wait();
            Text.Write(value);
        }
    }
}
