//! The inputs that are the same for every pixel of a frame.

/// Code that measures a field has no picture, and takes it to be this high.
const NOMINAL_HEIGHT: usize = 512;

/// What the user has done with the mouse. Positions are in the units of `pos`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pointer {
    /// This is `None` until it has moved.
    pub position: Option<[f64; 2]>,
    /// This is Shadertoy's `iMouse`: where the pointer last was with the button down, and then where
    /// the button went down. The third number is negated once the button is up, and the fourth once
    /// a frame has been drawn.
    pub drag: [f64; 4],
}

impl Pointer {
    /// A pointer that rests at a position with its button down, or else has not been touched.
    pub fn held_at(position: Option<[f64; 2]>) -> Self {
        // The button shows in a sign, which a position of 0 would not have.
        let drag = |[x, y]: [f64; 2]| [x, y, x.abs().max(f64::MIN_POSITIVE), -y.abs()];
        Self {
            position,
            drag: position.map_or([0.0; 4], drag),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Inputs {
    pub time: f64,
    pub aspect: f64,
    /// The picture's height in pixels.
    pub height: f64,
    pub pointer: Pointer,
    /// A pixel's width and height, in the units of `pos`.
    pub pixel: [f64; 2],
    /// The number of samples along one side of a pixel.
    pub samples: f64,
}

impl Inputs {
    pub fn new(time: f64, aspect: f64, height: usize, pointer: Pointer) -> Self {
        Self {
            time,
            aspect,
            height: height as f64,
            pointer,
            pixel: [0.0; 2],
            samples: 1.0,
        }
    }

    /// The inputs for a square picture that nobody has touched.
    pub fn at(time: f64) -> Self {
        Self::new(time, 1.0, NOMINAL_HEIGHT, Pointer::default())
    }

    /// The mouse is at the centre until it has moved.
    pub fn mouse(&self) -> [f64; 2] {
        self.pointer.position.unwrap_or([self.aspect / 2.0, 0.5])
    }
}
