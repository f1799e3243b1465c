using System.Security.Cryptography;
using AuctionPlatform.Audit;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

/// <summary>A trustee whose folder last saw a key that the node's keys do not lead to.</summary>
public sealed class WitnessTests(RunningNode node) : IClassFixture<RunningNode>, IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_change_of_key_that_was_undone_is_refused_as_a_fork_with_evidence()
    {
        var logKey = await LogKeyAsync();

        var run = await RunAfterSeeingAsync(logKey.LogName, logKey);

        run.Failed(1, "a change of key that this trustee saw was undone", "Keep this folder");
        Assert.Single(Directory.GetFiles(_scratch.PathOf("evidence")));
    }

    [Fact]
    public async Task The_folder_of_another_log_is_bad_usage_and_accuses_nobody()
    {
        var run = await RunAfterSeeingAsync("another-log", await LogKeyAsync());

        run.Failed(2, "follows another log");
        Assert.Empty(Directory.GetFiles(_scratch.PathOf("evidence")));
    }

    private async Task<VerifierKey> LogKeyAsync() => VerifierKey.Parse((await node.Operator("log-key")).Output);

    private Task<Run> RunAfterSeeingAsync(string logName, VerifierKey given)
    {
        var signer = new LogSigner(logName, SHA256.HashData("a later key"u8));
        TrusteeFolder.Create(_scratch.Folder, "guild");
        using (var folder = TrusteeFolder.Open(_scratch.Folder))
        {
            folder.Ledger = new(signer.VerifierKey, signer.SignLedger(0, SHA256.HashData([])));
        }

        return node.Operator("trustee", "run", "--data", _scratch.Folder, "--log-key", $"{given}", "--once");
    }
}
