using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Sqlite.Tests;

/// <summary>Twenty events are made durable one by one, and the process is killed.</summary>
public sealed class DamagedLogTests : StoredPlant
{
    private const int Events = 20;
    private const int HeaderSize = 32, FrameSize = 24 + 512;

    private Dictionary<string, byte[]> _killed = [];
    private Dictionary<string, byte[]> _beforeLastCommit = [];

    private string Log => Database + "-wal";

    private string Mark => Database + "-mark";

    [Fact]
    public async Task A_flipped_bit_anywhere_in_the_log_is_reported()
    {
        await CommitAndKill();
        var length = _killed[Log].Length;
        int[] edges = [0, 5, 9, 13, 17, 25, HeaderSize + 1, HeaderSize + 9, length - FrameSize + 7, length - 1];
        foreach (var position in edges.Concat(Enumerable.Range(1, 12).Select(part => length * part / 13)))
        {
            PutBack(new(_killed) { [Log] = Flipped(_killed[Log], position) });
            await ExpectDamage();
        }
    }

    [Fact]
    public async Task A_log_that_is_cut_short_or_deleted_is_reported_and_what_is_left_is_set_aside()
    {
        await CommitAndKill();
        var log = _killed[Log];
        foreach (var length in new[] { log.Length - 1, _beforeLastCommit[Log].Length, HeaderSize + FrameSize, HeaderSize, 0 })
        {
            PutBack(new(_killed) { [Log] = log[..length] });
            await ExpectDamage();
        }

        File.ReadAllBytes(Path.Combine(Folder, "damaged-1", "outstation.db-wal")).Should().Equal(log[..^1]);
        PutBack(_killed);
        File.Delete(Log);
        await ExpectDamage();
        await Start();
        Outstation.GetStatus().Masters[0].QueuedEvents.Should().Be(0);
    }

    [Fact]
    public async Task After_damage_masters_see_the_overflow_bit_and_the_first_interval_is_flagged()
    {
        await CommitAndKill();
        PutBack(new(_killed) { [Log] = Flipped(_killed[Log], 17) });
        await ExpectDamage();
        await Start();
        await Start();
        var batch = new UpdateBatch();
        batch.SetCount(Energy, 700_000, total: 0, series: 0);
        Outstation.Update(batch);

        Master.Request("01").ShouldBe("C0 81 0008");
        Master.ReadAll("1403 06").ShouldBe("1403 00 00 00 41 00000000");
        Master.Request("09 1400 06");
        Master.ReadAll("1501 06").ShouldBe("1501 00 00 00 41 60AE0A00");
        Master.Request("09 1400 06");
        Master.ReadAll("1501 06").ShouldBe("1501 00 00 00 01 00000000");
    }

    [Fact]
    public async Task Damage_is_found_without_the_mark_which_format_1_lacks_and_a_power_failure_leaves_behind()
    {
        await CommitAndKill();
        _killed.Remove(Mark);
        foreach (var position in new[] { 2, 17, HeaderSize + 9, _killed[Log].Length / 3, _beforeLastCommit[Log].Length - FrameSize - 1 })
        {
            PutBack(new(_killed) { [Log] = Flipped(_killed[Log], position) });
            await ExpectDamage();
        }
    }

    [Fact]
    public async Task A_kill_or_a_torn_last_write_is_no_damage()
    {
        await CommitAndKill();
        var log = _killed[Log];
        var lastCommit = _beforeLastCommit[Log].Length;
        await ExpectEvents(_killed, Events);
        await ExpectEvents(new(_killed) { [Mark] = _beforeLastCommit[Mark] }, Events);
        await ExpectEvents(new(_killed) { [Mark] = Flipped(_killed[Mark], 1) }, Events);
        await ExpectEvents(new(_killed) { [Log] = [.. log, .. new byte[3000]] }, Events);
        foreach (var torn in new[] { log[..(lastCommit + 10)], log[..^1], Flipped(log, lastCommit + 100), Flipped(log, log.Length - 1) })
        {
            await ExpectEvents(new(_beforeLastCommit) { [Log] = torn }, Events - 1);
        }
    }

    [Fact]
    public async Task The_old_frames_in_a_log_that_has_started_over_are_no_damage()
    {
        // SQLite starts the log over after 256 pages, and each commit writes at least one.
        await CommitAndKill(events: 200);
        _killed[Log].Length.Should().BeLessThan(270 * FrameSize);
        await ExpectEvents(_killed, 200);
    }

    private static byte[] Flipped(byte[] octets, int position)
    {
        byte[] copy = [.. octets];
        copy[position] ^= 1;
        return copy;
    }

    private async Task CommitAndKill(int events = Events)
    {
        await Start();
        for (var value = 1; value <= events; value++)
        {
            _beforeLastCommit = value == events ? Snapshot() : [];
            Outstation.Update(Volts, value);
            await Durable();
        }

        _killed = Snapshot();
        await Stop();
    }

    private async Task ExpectDamage() =>
        await FluentActions.Awaiting(() => Start()).Should().ThrowAsync<StoreException>().WithMessage("*is damaged*log*set aside*");

    private async Task ExpectEvents(Dictionary<string, byte[]> files, int count)
    {
        PutBack(files);
        await Start();
        Outstation.GetStatus().Masters[0].QueuedEvents.Should().Be(count);
        await Stop();
    }
}
