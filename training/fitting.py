"""Gradient descent that resumes from its checkpoint."""

from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path

import torch
from torch import Tensor, nn

_STEPS_A_CHECKPOINT = 1000


def fit(
    network: nn.Module,
    loss_at: Callable[[int], Tensor],
    steps: int,
    checkpoint: Path,
    rate: float = 5e-3,
    decay: float = 0.003,
) -> None:
    """Each step has a seed of its own, so an interruption changes nothing."""
    optimiser = torch.optim.AdamW(network.parameters(), betas=(0.9, 0.98), weight_decay=decay, fused=True)
    done = 0
    if checkpoint.exists():
        state = torch.load(checkpoint)
        network.load_state_dict(state["network"])
        optimiser.load_state_dict(state["optimiser"])
        done = state["step"]
    start, losses = time.monotonic(), []
    for step in range(done + 1, steps + 1):
        torch.default_generator.manual_seed(step)
        optimiser.param_groups[0]["lr"] = rate * min(step / 100, 1, 1.5 * (1.005 - step / steps))
        loss = loss_at(step)
        optimiser.zero_grad()
        torch.autograd.backward(loss)
        nn.utils.clip_grad_norm_(network.parameters(), 0.5, error_if_nonfinite=True, foreach=True)
        optimiser.step()
        losses.append(loss.item())
        if step % _STEPS_A_CHECKPOINT == 0 or step == steps:
            mean, seconds = sum(losses) / len(losses), time.monotonic() - start
            print(f"{checkpoint.stem}: step {step} of {steps}, loss {mean:.4f}, {seconds:.0f} s", flush=True)
            losses.clear()
            part = checkpoint.with_suffix(".part")
            torch.save(
                {"network": network.state_dict(), "optimiser": optimiser.state_dict(), "step": step}, part
            )
            part.replace(checkpoint)
    network.eval()


def quantile_loss(estimate: Tensor, target: Tensor, share: float) -> Tensor:
    """It is least where this share of the targets lies below the estimate."""
    return (target - estimate) * share + (estimate - target).relu()
