using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

public sealed class SealingKeyFileTests
{
    private const int Commands = 8;

    [Fact]
    public async Task First_bids_that_start_together_all_seal_with_the_secret_that_is_kept()
    {
        using var files = new Scratch();
        using var start = new Barrier(Commands);
        var path = files.PathOf("sealing.key");

        byte[] Command()
        {
            start.SignalAndWait();
            return SealingKeyFile.ReadOrCreate(path);
        }

        var used = await Task.WhenAll(
            Enumerable.Range(0, Commands).Select(_ => Task.Factory.StartNew(Command, TaskCreationOptions.LongRunning))
        );

        Assert.All(used, secret => Assert.Equal(SealingKeyFile.ReadOrCreate(path), secret));
    }
}
