using System.IO.Pipelines;
using System.Threading.RateLimiting;
using AuctionPlatform.Web.Http;
using AuctionPlatform.Web.Sharing;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Time.Testing;

namespace AuctionPlatform.Server.Tests.Sharing;

public sealed class UnreadBodyTests
{
    private const int PartBytes = 100_000;

    private readonly FakeTimeProvider _time = new();

    [Fact]
    public async Task All_refused_bodies_draw_on_one_pace_and_one_that_must_wait_is_not_read()
    {
        using var bodies = Allowing(PartBytes);
        var (first, second) = (new Sender(), new Sender());
        var served = Task.WhenAll(first.BeRefusedAsync(bodies), second.BeRefusedAsync(bodies));

        // A part is paid for after it is read, so the second sender's first part is still taken.
        Assert.True(first.TrySendPart());
        Assert.True(second.TrySendPart());
        Assert.False(second.TrySendPart());

        _time.Advance(HttpLimits.DiscardTime);
        await served;
        Assert.True(second.IsCutOff);
    }

    [Fact]
    public async Task A_refused_body_that_does_not_end_in_time_loses_its_connection_and_one_that_does_keeps_it()
    {
        using var bodies = Allowing(2 * PartBytes);
        var (prompt, endless) = (new Sender(), new Sender());
        var served = Task.WhenAll(prompt.BeRefusedAsync(bodies), endless.BeRefusedAsync(bodies));

        _time.Advance(HttpLimits.DiscardTime - TimeSpan.FromSeconds(1));
        Assert.True(prompt.TrySendPart());
        Assert.True(endless.TrySendPart());
        prompt.End();
        _time.Advance(TimeSpan.FromSeconds(1));

        await served;
        Assert.False(prompt.IsCutOff);
        Assert.True(endless.IsCutOff);
    }

    private UnreadBodies Allowing(int bytes)
    {
        var bucket = new TokenBucketRateLimiterOptions
        {
            TokenLimit = bytes,
            TokensPerPeriod = bytes,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            AutoReplenishment = false,
            QueueLimit = int.MaxValue,
        };
        return new(new TokenBucketRateLimiter(bucket), _time);
    }

    /// <summary>A request whose reader runs inside each write, so a test never waits to learn if it has read.</summary>
    private sealed class Sender : IRequestBodyPipeFeature, IHttpRequestLifetimeFeature
    {
        private readonly Pipe _body = new(
            new(
                readerScheduler: PipeScheduler.Inline,
                writerScheduler: PipeScheduler.Inline,
                pauseWriterThreshold: 1,
                resumeWriterThreshold: 1,
                useSynchronizationContext: false
            )
        );

        public PipeReader Reader => _body.Reader;

        public CancellationToken RequestAborted { get; set; }

        public bool IsCutOff { get; private set; }

        public Task BeRefusedAsync(UnreadBodies bodies)
        {
            var context = new DefaultHttpContext();
            context.Request.Headers.TransferEncoding = "chunked";
            context.Features.Set<IRequestBodyPipeFeature>(this);
            context.Features.Set<IHttpRequestLifetimeFeature>(this);
            return bodies.ServeAsync(context, _ => Task.CompletedTask);
        }

        /// <returns>Whether it was read.</returns>
        public bool TrySendPart() => _body.Writer.WriteAsync(new byte[PartBytes]).AsTask().IsCompleted;

        public void End() => _body.Writer.Complete();

        public void Abort() => IsCutOff = true;
    }
}
