using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Sqlite.Tests;

/// <summary>What a master has been told is done survives a kill straight after the answer.</summary>
public sealed class StoredAnswerTests : StoredPlant
{
    private readonly Queue<Action> _work = new();

    public static TheoryData<string> Requests =>
        ["07 1400 06", "09 1400 06", "0B 3202 07 01 000000000000 00000000 1400 06", "02 2201 28 0100 2C01 0A00", "16 3C02 06 1400 06"];

    [Theory]
    [MemberData(nameof(Requests))]
    public async Task The_answer_waits_for_the_commit_and_a_retry_meanwhile_does_nothing(string request)
    {
        await StartWithSlowDisk();
        Master.Ask("C0 " + request).Should().BeEmpty();
        Master.Ask("C0 " + request).Should().BeEmpty();
        FinishCommit();
        Master.Next().ShouldBe("C0 81 0000");
        Master.Next().Should().BeEmpty();
        _work.Should().BeEmpty();
    }

    [Fact]
    public async Task A_freeze_during_a_commit_waits_for_the_next_one()
    {
        await StartWithSlowDisk();
        Outstation.Update(Volts, 1);
        Bench.Advance(1000);
        Master.Request("07 1400 06").Should().BeEmpty();
        _work.Dequeue()();
        Master.Next().Should().BeEmpty();
        FinishCommit();
        Master.Next().ShouldBe("C0 81 0400");
    }

    [Fact]
    public async Task A_stalled_disk_gives_device_trouble_and_no_error_that_would_make_the_master_clear_again()
    {
        await StartWithSlowDisk();
        Master.Request("09 1400 06").Should().BeEmpty();
        Bench.Connect(2).Request("01").ShouldBe("C0 81 0000");
        Bench.Advance(3999);
        Master.Next().Should().BeEmpty();
        Bench.Advance(1);
        Master.Next().ShouldBe("C0 81 4000");
        FinishCommit();
        Master.Request("01").ShouldBe("C1 81 0000");
    }

    [Theory]
    [InlineData("07")]
    [InlineData("08")]
    public async Task A_freeze_with_or_without_an_answer_is_not_replaced_by_the_one_before(string function)
    {
        await Start();
        Outstation.Update(Energy, 100);
        Master.Request("07 1400 06");
        Outstation.Update(Energy, 200);
        Master.Request($"{function} 1400 06");
        await StartAfterKill();
        Master.ReadAll("1501 06").ShouldBe("1501 00 00 00 01 C8000000");
    }

    private void FinishCommit()
    {
        Bench.Dispatch = work => work();
        _work.Dequeue()();
    }

    private async Task StartWithSlowDisk()
    {
        await Start();
        Outstation.Update(Energy, 100);
        await Durable();
        Bench.Dispatch = _work.Enqueue;
    }
}
